#!/bin/sh
# Fuzzes each parser under ASan and UBSan: ci/fuzz.sh [SECONDS FOR EACH]
set -eu
cd "$(dirname "$0")/.."
ci/setup.sh build fuzz
parsers=$(basename -s .cpp harness/tests/fuzz/*.cpp)
cmake -S . -B build-fuzz -G Ninja -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=Debug \
  "-DCMAKE_CXX_FLAGS_DEBUG=-O1 -gline-tables-only" -DHOMBOUND_FUZZ=ON -DHOMBOUND_TESTS=OFF \
  -DCMAKE_UNITY_BUILD=ON -DHOMBOUND_MPI=OFF -DHOMBOUND_BENCHMARKS=OFF >/dev/null
cmake --build build-fuzz --target $(printf 'fuzz_%s ' $parsers)
for parser in $parsers; do mkdir -p build-fuzz/corpus/$parser; done
cp configs/*.yaml build-fuzz/corpus/config
# An edge list's first byte chooses the reader's options.
seed() { { printf @; cat; } >"build-fuzz/corpus/edge_list/$1"; }
printf '# plain\n0 1\n1\t2\r\n2 0 {"w": 1}\n' | seed plain
printf 'Title\nid;from;to\n1;"a b";c\n2;c;-7.0\n' | seed table
printf 'u,v\na,b\n' | iconv -t UTF-16 | seed wide
printf '%%%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 1\n' | seed matrix
for packer in gzip zstd; do printf '0,1\n1,2\n' | $packer | seed $packer; done
for parser in $parsers; do
  build-fuzz/fuzz_$parser -max_total_time="${1:-300}" -max_len=2048 -timeout=20 -verbosity=0 -print_funcs=0 \
    -print_final_stats=1 -dict=harness/tests/fuzz/words.dict -artifact_prefix=build-fuzz/ \
    build-fuzz/corpus/$parser
done
