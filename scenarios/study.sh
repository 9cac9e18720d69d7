#!/usr/bin/env bash
# Repeats every figure of docs/study.md, into a new folder under runs/. Any arguments go to each `giveway compare`.
# The variable GIVEWAY names the program, if it is not on the PATH.
set -euo pipefail

mkdir -p runs
out=$(mktemp -d runs/study-XXXX)
options=("$(dirname "$0")/study.toml" --warm-up 100 "$@")

compare() {
  printf '\n== %s\n' "$1"
  "${GIVEWAY:-giveway}" compare "${options[@]}" --out "$out/$1" "${@:2}"
}

compare latency --across network.latency=0,0.02,0.05,0.1,0.2,0.4
compare lookahead --across network.latency=0.05,0.4 --across traffic.lookahead=1,2,4
compare service --set network.latency=0.1 --across network.service_time=0.001,0.002,0.003,0.005,0.01
compare fleet --set network.latency=0.1 --set network.service_time=0.002 --across fleet.count=50,150,300,450
compare outage --set network.latency=0.1 --set 'fault=[{ kind = "arbiter-down", node = [24, 22], at = 150 }]' \
  --across fault.0.for=5,20,60
