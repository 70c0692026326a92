#!/bin/sh
# Formatters and linters, with warnings as errors.
set -eu
cd "$(dirname "$0")/.."
files() { git ls-files --cached --others --exclude-standard -- "$@"; }

files '*.cpp' '*.hpp' | xargs clang-format --dry-run --Werror
files '*.py' | xargs flake8
files '*.py' ':!*/tests/*' ':!conftest.py' | xargs mypy
cmake -S . -B build-lint -G Ninja >/dev/null
# Highway compiles a kernel once for each target. These two cover both sides of every #if.
files '*.cpp' ':!*/optimiser/*' | xargs -P "$(ci/jobs.sh)" -n 1 clang-tidy -p build-lint --quiet \
  --extra-arg=-Wno-unknown-warning-option --extra-arg=-fno-caret-diagnostics \
  --extra-arg=-UHWY_DISABLED_TARGETS '--extra-arg=-DHWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX2|HWY_AVX3)'
files '*/optimiser/*.cpp' | xargs -I{} clang-tidy --quiet {} -- -std=c++20 -Ikernels/include \
  -Ilp/include -Iestimator/include
