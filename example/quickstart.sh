#!/usr/bin/env bash
# Installs missing packages, builds build/bin/rbamg and solves a convection-diffusion problem.
# Arguments go to CMake.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source cmake/prepare.sh

install_packages build
choose_build_tools

# A build folder that exists keeps its settings.
settings=()
[[ -f build/CMakeCache.txt ]] || settings=(-DRBAMG_BUILD_TESTS=OFF)
cmake -S . -B build --log-level=WARNING "${settings[@]}" "$@"
cmake --build build --target rbamg_command

echo
echo '$ build/bin/rbamg solve --problem recirc-4 --size 500'
build/bin/rbamg solve --problem recirc-4 --size 500
echo
echo 'Next, your own system: build/bin/rbamg solve A.mtx --rhs b.mtx --output x.mtx'
