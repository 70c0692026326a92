#!/bin/sh
# Fuzzes each parser under ASan and UBSan: ci/fuzz.sh [SECONDS FOR EACH]
set -eu
cd "$(dirname "$0")/.."
ci/setup.sh build fuzz
cmake -S . -B build-fuzz -G Ninja -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=Debug \
  "-DCMAKE_CXX_FLAGS_DEBUG=-O1 -gline-tables-only" -DHOMBOUND_FUZZ=ON -DHOMBOUND_TESTS=OFF \
  -DHOMBOUND_MPI=OFF -DHOMBOUND_BENCHMARKS=OFF >/dev/null
cmake --build build-fuzz --target fuzz_config fuzz_edge_list fuzz_pattern
mkdir -p build-fuzz/corpus/config build-fuzz/corpus/edge_list build-fuzz/corpus/pattern
cp configs/*.yaml build-fuzz/corpus/config
for parser in config edge_list pattern; do
  build-fuzz/fuzz_$parser -max_total_time="${1:-300}" -max_len=2048 -timeout=20 -verbosity=0 -print_funcs=0 \
    -print_final_stats=1 -dict=harness/tests/fuzz/words.dict -artifact_prefix=build-fuzz/ \
    build-fuzz/corpus/$parser
done
