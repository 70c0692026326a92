#!/bin/sh
# Everything that a change must pass.
set -eu
cd "$(dirname "$0")/.."
ci/setup.sh build lint package
# A unity build reads the large headers once for each target.
make test CMAKE_FLAGS="-DHOMBOUND_WERROR=ON -DCMAKE_UNITY_BUILD=ON"
if [ -d ../shared/snap ]; then
  ci/reference.sh ../shared
else
  echo "../shared is absent, so the SNAP experiments are not checked."
fi
ci/lint.sh
ci/sanitize.sh
