#!/usr/bin/env bash
# Checks the image and docker-compose.yml on a machine that has Docker: what CI's network namespaces cannot.
set -euo pipefail
cd "$(dirname "$0")/.."
export COMPOSE_PROJECT_NAME=dbpcluster-smoke
log=$(mktemp)
trap 'docker compose down --timeout 10 >/dev/null 2>&1; rm -f "$log"' EXIT

fail() {
  echo "smoke: $1" >&2
  exit 1
}

docker compose build
[ "$(docker compose run --rm --no-deps -T --entrypoint id antenna -u)" != 0 ] || fail "the image runs as root"

# Two clusters and a spare. The command must end by itself.
CLUSTERS=2 docker compose up --no-color --scale antenna=3 2>&1 | tee "$log"
[ "$(docker compose ps --all --format '{{.ExitCode}}' | sort -u)" = 0 ] || fail "a container did not exit with status 0"
grep -q "2 active, 1 spare" "$log" || fail "fusion did not see two active nodes and a spare"

folder=$(sed -n 's/.*report.html are in \(results\/.*\)\.$/\1/p' "$log")
[ -n "$folder" ] || fail "fusion named no folder"
[ -O "$folder/results.csv" ] || fail "$folder/results.csv is missing, or is not yours"
grep -q ',60+60,' "$folder/results.csv" || fail "CLUSTERS did not reach the scenario"
rm -r "$folder"
echo "smoke: passed"
