#!/usr/bin/env bash
# Installs missing packages, builds everything in build/ and runs the tests. Arguments go to CMake.
# Tests on outside data are skipped unless RBAMG_DATA_DIR names its folder.
set -euo pipefail
settings=(-DRBAMG_BUILD_TESTS=ON)
if [[ -n ${RBAMG_DATA_DIR:-} ]]; then
  settings+=("-DRBAMG_DATA_DIR=$(realpath -e "$RBAMG_DATA_DIR")")
fi
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source cmake/prepare.sh

install_packages test
choose_build_tools

cmake -S . -B build --log-level=WARNING "${settings[@]}" "$@"
cmake --build build
ctest --test-dir build --output-on-failure --no-tests=error --parallel "$CMAKE_BUILD_PARALLEL_LEVEL"
