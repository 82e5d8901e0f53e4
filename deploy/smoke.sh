#!/usr/bin/env bash
# Checks the image and docker-compose.yml on a machine that has Docker: what CI's network namespaces cannot.
set -euo pipefail
cd "$(dirname "$0")/.."
export COMPOSE_PROJECT_NAME=dbpcluster-smoke CLUSTERS=2 SCENARIO=default RUN="smoke-$$"
log=$(mktemp)
trap 'docker compose down >/dev/null 2>&1; rm -f "$log"' EXIT

fail() {
  echo "smoke: $1" >&2
  exit 1
}

exit_statuses() {
  docker compose ps --all --format '{{.ExitCode}}' "$@" | sort -u
}

docker compose build
user=$(docker compose run --rm --no-deps -T --entrypoint id antenna -u | tail -n 1)
[ "$user" -gt 0 ] || fail "the image runs as user '$user'"

# Fusion alone waits for its nodes, so it is certain to be running when it is stopped.
docker compose up --detach --wait fusion || fail "fusion did not pass its health check"
docker compose stop fusion
[ "$(exit_statuses fusion)" = 130 ] || fail "fusion did not stop cleanly on SIGTERM"
docker compose down

# Two clusters and a spare go on with that run. The command must end by itself.
docker compose up --no-color --scale antenna=3 2>&1 | tee "$log"
[ "$(exit_statuses)" = 0 ] || fail "a container did not exit with status 0"
grep -q "2 active, 1 spare" "$log" || fail "fusion did not see two active nodes and a spare"

# The run is finished now, and the same command must end as well.
SECONDS=0
docker compose up --no-color --scale antenna=3
[ "$(exit_statuses)" = 0 ] || fail "a container did not exit with status 0 on a finished run"
[ "$SECONDS" -lt 90 ] || fail "a finished run took $SECONDS s to end"

table="results/$RUN/results.csv"
[ -O "$table" ] || fail "$table is missing, or is not yours"
grep -q ',60+60,' "$table" || fail "CLUSTERS did not reach the scenario"
rm -r "results/$RUN"

# The image with Python.
docker compose down
PLUGIN=docs/examples/gram_mmse.py SCENARIO=docs/examples/gram_mmse.yaml docker compose up --no-color
grep -q '^my-mmse' "$table" || fail "the plug-in did not run"
rm -r "results/$RUN"
echo "smoke: passed"
