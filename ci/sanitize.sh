#!/bin/sh
# The tests under ASan and UBSan, apart from those that mostly run other programs.
set -eu
cd "$(dirname "$0")/.."
flags=-Og
# Kernels that this processor cannot run would be compiled for nothing.
grep -qw avx512f /proc/cpuinfo ||
  flags="$flags -UHWY_DISABLED_TARGETS -DHWY_DISABLED_TARGETS=HWY_SSSE3+HWY_SSE4+HWY_AVX3+HWY_AVX3_DL"
cmake -S . -B build-sanitize -G Ninja -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG="$flags" \
  -DCMAKE_UNITY_BUILD=ON -DHOMBOUND_SANITIZE=ON -DHOMBOUND_MPI=OFF -DHOMBOUND_BENCHMARKS=OFF >/dev/null
cmake --build build-sanitize --parallel "$(ci/jobs.sh)"
ctest --test-dir build-sanitize --parallel "$(ci/jobs.sh)" --output-on-failure --no-tests=error \
  --exclude-regex 'program\.(mpi|package|plots|released)'
