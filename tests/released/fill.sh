#!/usr/bin/env bash
# Fills an empty database with every kind of resource, and prints what the same release reads back from it:
# each command on one line, and its JSON on the next.
#
#     tests/released/fill.sh HEADROOM DATABASE > TRANSCRIPT
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
program=$1
export HEADROOM_DB=$2
headroom() { "$program" "$@"; }

{
    headroom price "$root/examples/market-town" --super-red-hours 150
    headroom price "$root/tests/faults/stale-batch" --threads 1
    headroom price "$root/examples/starter" --method lric --solver newton
    headroom network upload "$root/examples/three-bus" --id starter
    headroom profile upload "$root/examples/market-town/profiles.csv" --id week
    headroom scenario create next-year market-town --profiles week --method coincident --description 'More load' \
        --change 'scale zone=South load=1.08'
    headroom price --scenario next-year
    headroom tariffs 1 --revenue 2500000.00 --floor
    headroom run publish 5 --year 2027/28
    headroom price "$root/tests/faults/offpeak-message" || true
    headroom schedule create annual --scenario next-year --cron '0 2 1 12 *' --time-zone Europe/London
    headroom workspace create other
    headroom flow "$root/examples/three-bus" --workspace other
    headroom workspace grant group:pricing --role analyst
    headroom token create billing --role viewer
    headroom token create retired --role admin
    headroom token revoke retired
} >/dev/null 2>&1

read_back() {
    echo "$*"
    headroom "$@" --json 2>/dev/null | sed 's/^ *//' | tr -d '\n'
    echo
}
for list in 'workspace list' 'workspace members' 'workspace audit' 'token list' 'network list' \
    'network revisions starter' 'profile list' 'scenario list' 'scenario get next-year' 'schedule list' 'run list' \
    'run get 6' 'run results 1 --workspace other'; do
    # shellcheck disable=SC2086
    read_back $list
done
for run in 1 2 3 4 5; do read_back run results $run; done
