#!/bin/sh
# Runs an antenna node's command once for each node of the replicas after the first: their antenna nodes, and their fusions.
# Compose can start a number of containers, but cannot work that number out.
set -eu
case $REPLICAS in
  *[!0-9]* | '' | 0*) exit 0 ;; # auto takes the containers that there are, and fusion refuses anything else.
esac
started=''
for _ in $(seq $(((REPLICAS - 1) * (NODES + 1)))); do
  "$@" &
  started="$started $!"
done
# shellcheck disable=SC2086 # Each process id is a word.
trap 'kill $started 2>/dev/null; wait; exit 0' TERM INT
wait
