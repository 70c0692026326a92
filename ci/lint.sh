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
cmake -S . -B build-lint -G Ninja -DCMAKE_UNITY_BUILD=ON >/dev/null
cmake --build build-lint --target hombound_built_in >/dev/null
# Highway compiles a kernel once for each target. These two cover both sides of every #if.
sed -n 's/^ *"file": "\(.*\)",*$/\1/p' build-lint/compile_commands.json | sort |
  xargs -d '\n' -P "$(ci/jobs.sh)" -n 1 clang-tidy -p build-lint --quiet \
  --checks=-bugprone-suspicious-include,-bugprone-forward-declaration-namespace \
  --extra-arg=-Wno-unknown-warning-option --extra-arg=-fno-caret-diagnostics \
  --extra-arg=-UHWY_DISABLED_TARGETS '--extra-arg=-DHWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX2|HWY_AVX3)'
files '*/optimiser/*.cpp' | xargs -I{} clang-tidy --quiet {} -- -std=c++20 -Ikernels/include \
  -Ilp/include -Iestimator/include
