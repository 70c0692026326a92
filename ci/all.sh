#!/bin/sh
# Everything that a change must pass.
set -eu
cd "$(dirname "$0")/.."
ci/setup.sh build lint package
# It takes the time in which a core would idle: at the end of a build, or while a test waits.
lint_log=$(mktemp)
trap 'rm -f "$lint_log"' EXIT
nice -n 19 ci/lint.sh >"$lint_log" 2>&1 &
lint=$!
# A unity build reads the large headers once for each target.
make test CMAKE_FLAGS="-DHOMBOUND_WERROR=ON -DCMAKE_UNITY_BUILD=ON"
if [ -d ../shared/snap ]; then
  ci/reference.sh ../shared
else
  echo "../shared is absent, so the SNAP experiments are not checked."
fi
ci/sanitize.sh
wait $lint || { cat "$lint_log"; exit 1; }
echo "All checks pass."
