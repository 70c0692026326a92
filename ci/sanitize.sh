#!/bin/sh
# The tests under ASan and UBSan, apart from those that mostly run other programs.
set -eu
cd "$(dirname "$0")/.."
# Kernels that this processor cannot run would be compiled for nothing.
if grep -qw avx512f /proc/cpuinfo; then skipped=0; else skipped='HWY_AVX3|HWY_AVX3_DL'; fi
cmake -S . -B build-sanitize -G Ninja -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-Og \
  -DHOMBOUND_SKIPPED_TARGETS="$skipped" \
  -DCMAKE_UNITY_BUILD=ON -DHOMBOUND_SANITIZE=ON -DHOMBOUND_MPI=OFF -DHOMBOUND_BENCHMARKS=OFF >/dev/null
cmake --build build-sanitize --parallel "$(ci/jobs.sh)"
ctest --test-dir build-sanitize --parallel "$(ci/jobs.sh)" --output-on-failure --no-tests=error \
  --exclude-regex 'program\.(mpi|package|plots|released)'
