#!/bin/sh
# Installs the Debian packages that the given jobs lack: build, package, lint or fuzz.
# HOMBOUND_NO_SETUP=1 skips it, for libraries that come from elsewhere.
set -eu
[ "${HOMBOUND_NO_SETUP:-0}" = 0 ] || exit 0

wanted=
for job in "$@"; do
  case $job in
    build) wanted="$wanted g++ cmake ninja-build pkg-config ca-certificates libtbb-dev libhwy-dev
      coinor-libclp-dev libboost-dev libyaml-cpp-dev libcli11-dev libfmt-dev nlohmann-json3-dev
      libisal-dev libbz2-dev libzstd-dev libarchive-dev libcurl4-openssl-dev libxxhash-dev libopenmpi-dev openmpi-bin
      libpg-query-dev libsqlite3-dev libgtest-dev libbenchmark-dev
      python3-matplotlib python3-pytest python3-scipy zstd" ;;
    package) wanted="$wanted dpkg-dev file" ;;
    lint) wanted="$wanted git clang-format clang-tidy flake8 mypy" ;;
    fuzz) wanted="$wanted clang libclang-rt-dev" ;;
    *) echo "unknown job $job" >&2; exit 2 ;;
  esac
done

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian or Ubuntu. Install your system's versions of these, if you have not:"
  echo $wanted | fold -s -w 96
  exit 0
fi

installed() { dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed; }
missing=
for package in $wanted; do
  # These have equivalents that installing them would remove.
  case $package in
    libcurl4-openssl-dev) installed libcurl4-gnutls-dev && continue ;;
    pkg-config) installed pkgconf && continue ;;
  esac
  installed "$package" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

sudo=
if [ "$(id -u)" != 0 ]; then
  sudo=sudo
  if ! command -v sudo >/dev/null; then
    echo "Ask an administrator to run: apt-get install$missing" >&2
    exit 1
  fi
fi
echo "Installing with ${sudo:+sudo }apt-get:$missing"
$sudo apt-get update -qq || echo "The package lists could not be updated; trying the ones at hand." >&2
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
