#!/bin/sh
# Formatters and linters, with warnings as errors.
set -eu
cd "$(dirname "$0")/.."
files() { git ls-files --cached --others --exclude-standard -- "$@"; }

files '*.cpp' '*.hpp' | xargs clang-format --dry-run --Werror
files '*.py' | xargs flake8
files '*.py' ':!*/tests/*' ':!conftest.py' | xargs mypy
# Most of clang-tidy's time goes to the libraries' headers, so it reads each target as one file.
# Two checks would object to just that.
# Highway compiles a kernel once for each target. The two left cover both sides of every #if.
cmake -S . -B build-lint -G Ninja -DCMAKE_UNITY_BUILD=ON \
  -DHOMBOUND_SKIPPED_TARGETS='HWY_AVX2|HWY_AVX3' >/dev/null
cmake --build build-lint --target hombound_built_in >/dev/null
sed -n 's/^ *"file": "\(.*\)",*$/\1/p' build-lint/compile_commands.json | sort |
  xargs -d '\n' -P "$(ci/jobs.sh)" -n 1 clang-tidy -p build-lint --quiet \
  --checks=-bugprone-suspicious-include,-bugprone-forward-declaration-namespace \
  --extra-arg=-Wno-unknown-warning-option --extra-arg=-fno-caret-diagnostics
files '*/optimiser/*.cpp' | xargs -I{} clang-tidy --quiet {} -- -std=c++20 -Ikernels/include \
  -Ilp/include -Iestimator/include
