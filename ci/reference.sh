#!/bin/sh
# Runs the experiments on local SNAP graphs: ci/reference.sh DIR, with DIR/snap and DIR/expected.
set -eu
cd "$(dirname "$0")/.."
out=build/reference
run() {
  build/hombound run "$@" --data "$shared/snap" --offline --allow-missing --fresh 2>$out.log ||
    { cat $out.log; exit 1; }
}
shared=$1
run configs/fig54.yaml --out $out/fig54 --threads 2
run configs/fig54.yaml --out $out/fig54-serial --threads 1 >/dev/null
for table in $out/fig54/*.csv; do cmp "$table" "$out/fig54-serial/${table##*/}"; done
run configs/tighter.yaml --out $out/tighter
python3 ci/check_tables.py "$shared/expected/fig54" $out/fig54
python3 ci/check_tables.py "$shared/expected/tighter" $out/tighter --tolerance 1e-3 --or-tighter
python3 ci/check_tables.py results/fig54 $out/fig54 --tolerance 1e-8
python3 ci/check_tables.py results/tighter $out/tighter
