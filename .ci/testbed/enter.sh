#!/bin/sh
# Lays out a container's files in a new mount namespace, and runs a command there: enter.sh ROOT MOUNTS FOLDER COMMAND...
# MOUNTS has a line for each mount: its options, its source and its target, with tabs between.
# This machine's system folders stand in for the base image.
set -eu
root=$1 mounts=$2 folder=$3
shift 3
mount -t tmpfs -o mode=755 root "$root"
for system in usr etc dev bin sbin lib lib64; do
  if [ -L "/$system" ]; then
    cp -P "/$system" "$root"
  elif [ -d "/$system" ]; then
    mount --mkdir --rbind -o ro "/$system" "$root/$system"
  fi
done
mkdir -p "$root$folder"
mount --mkdir -t proc proc "$root/proc"
mount --mkdir -t sysfs -o ro sysfs "$root/sys"
echo "$mounts" | while IFS="$(printf '\t')" read -r options source target; do
  [ -e "$root$target" ] || mkdir -p "$root$target"
  mount -t tmpfs -o "$options" "$source" "$root$target"
done
mount -o remount,ro "$root"
exec unshare --root "$root" --wd "$folder" "$@"
