#!/usr/bin/env bash
# Installs missing packages, builds the benchmark in build/ and runs it. See --help for the flags.
set -euo pipefail
root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
# shellcheck source=cmake/prepare.sh
source "$root/cmake/prepare.sh"

if [[ " $* " != *" --help "* && " $* " != *" --report "* ]]; then
  test_packages+=(libhypre-dev)
  install_packages test
  choose_build_tools
  cmake -S "$root" -B "$root/build" --log-level=WARNING -DRBAMG_BUILD_TESTS=ON \
    -DCMAKE_BUILD_TYPE=Release
  cmake --build "$root/build" --target rbamg_bench
fi >&2
exec python3 "$root/test/bench/bench.py" "$@"
