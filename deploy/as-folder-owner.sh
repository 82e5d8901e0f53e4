#!/bin/sh
# Runs a command as the owner of the working folder, which is mounted from the host. So it can read that user's
# scenarios and keys, and the user can read and remove its results, whatever the user's id is.
set -eu
# By its path, since this root has no capability to look into a folder that is closed to others.
owner=$(stat -c %u "$PWD")
if [ "$(id -u)" != 0 ] || [ "$owner" = 0 ]; then
  # With rootless Docker and Docker Desktop, the container's root already is the user.
  exec "$@"
fi
exec setpriv --reuid "$owner" --regid "$(stat -c %g "$PWD")" --clear-groups "$@"
