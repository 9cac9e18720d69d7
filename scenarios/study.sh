#!/usr/bin/env bash
# Repeats every figure of docs/study.md, into a new folder under runs/. Any arguments go to each `giveway compare`.
# The variable GIVEWAY names the program, if it is not on the PATH. STUDY names the folder, to go on with an earlier one.
set -euo pipefail

mkdir -p runs
out=${STUDY:-$(mktemp -d runs/study-XXXX)}
sites=$(dirname "$0")/study
options=("$@")
all=(--vary "traffic.arbitration=distributed,areas,centralized")

# A name, a site, and what is varied.
compare() {
  printf '\n== %s\n' "$1"
  "${GIVEWAY:-giveway}" compare "$sites/$2.toml" --out "$out/$1" --seeds 3 --warm-up 200 "${@:3}" "${options[@]}"
}

# The keys that give the warehouse room for so many robots.
sized() {
  size=(--set "fleet.count=$1" --set "floor.generate.shelves=$(($1 * 6))" --set "floor.generate.stations=$(($1 / 10))"
    --set "network.access_points=$((($1 + 199) / 200))")
}

compare map warehouse "${all[@]}" --set duration=600 \
  --across network.bit_rate=6e6,1.5e6,1e6,5e5 --across network.service_time=0.001,0.005,0.01
compare latency warehouse "${all[@]}" --across network.latency=0.01,0.2,0.5
compare factory-latency factory "${all[@]}" --across network.latency=0.01,0.2,0.5
compare factory-capacity factory "${all[@]}" --across network.bit_rate=6e6,2.5e5 --across network.service_time=0.001,0.03

failures=(--set 'fault=[{ kind = "arbiter-down", rate_each = 1e-3, for = 60 }]' --set duration=3800)
sized 50
for site in factory warehouse; do
  keys=("${failures[@]}")
  [[ $site == factory ]] || keys+=("${size[@]}")
  compare "$site-failures" "$site" "${all[@]}" "${keys[@]}" --across fault.0.rate_each=1e-12,1e-4,1e-3
  compare "$site-standby" "$site" --vary traffic.arbitration=areas,centralized "${keys[@]}" --set network.standby_after=5
done

for robots in 50 1000 5000; do
  sized "$robots"
  compare "fleet-$robots" warehouse "${all[@]}" "${size[@]}"
done
compare workers warehouse "${size[@]}" --set traffic.arbitration=centralized --vary network.workers=4,8,16
