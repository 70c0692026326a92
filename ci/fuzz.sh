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
printf 't 3 2\nv 0 a\nv 1 b\nv 2 a\ne 0 1\ne 1 2\n' | seed labelled
printf '3 2 001\n2 5\n1 5 3 7\n2 7\n' | seed metis
# The synopsis targets seal their input, so a seed starts at a file's kind or at its payload.
from_byte() { tail -c "+$1" "harness/tests/samples/$2-1.synopsis" | head -c -8; }
for kind in graph labelled tables; do from_byte 14 $kind >build-fuzz/corpus/synopsis/$kind; done
from_byte 15 sql >build-fuzz/corpus/sql_synopsis/sql
cat >build-fuzz/corpus/sql_text/queries <<'END'
SELECT COUNT(*) FROM r x, r y, u WHERE x.a = y.a AND y.b = u.a AND x.s IN ('a', 'B') AND u.b < 2;
SELECT DISTINCT r.s FROM r LEFT JOIN u USING (a) WHERE r.t >= '1970-01-01'::timestamp OR r.t IS NULL;
END
for parser in $parsers; do
  case $parser in *synopsis) longest=65536 ;; *) longest=2048 ;; esac
  build-fuzz/fuzz_$parser -max_total_time="${1:-300}" -max_len=$longest -timeout=20 -verbosity=0 -print_funcs=0 \
    -print_final_stats=1 -dict=harness/tests/fuzz/words.dict -artifact_prefix=build-fuzz/ \
    build-fuzz/corpus/$parser
done
