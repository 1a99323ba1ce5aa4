# shellcheck shell=bash
# Sourced by example/quickstart.sh, test/run.sh and .ci/run: packages and build settings.

# Without libptscotch-dev, Debian's Trilinos is found but does not link.
build_packages=(cmake g++ gcc ninja-build libexpat1-dev liblapacke-dev libblas-dev
  zlib1g-dev libopenmpi-dev openmpi-bin trilinos-all-dev libptscotch-dev)
test_packages=(ccache dpkg-dev file gfortran git libcmocka-dev libgtest-dev locales pkgconf
  python3-pytest python3-scipy)
ci_packages=(clang-format clang-tidy libhypre-dev python3-venv shellcheck)

is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

# install_packages build|test|ci: installs what is missing for that job.
install_packages() {
  local wanted=("${build_packages[@]}") missing=() as_root=() package
  [[ $1 == build ]] || wanted+=("${test_packages[@]}")
  [[ $1 != ci ]] || wanted+=("${ci_packages[@]}")

  if [[ -n ${Trilinos_ROOT:-} ]] || ! command -v apt-get >/dev/null; then
    echo "Using this machine's own Trilinos and tools; doc/install.md lists what is needed."
    return
  fi
  for package in "${wanted[@]}"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  echo "Installing missing packages with apt-get: ${missing[*]}"
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo. Install those packages as root, then run this again." >&2
      return 1
    fi
    as_root=(sudo)
  fi
  # One unreachable source should not stop an installation from the others.
  "${as_root[@]}" apt-get update --quiet || echo "Continuing with the package lists at hand." >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install --yes --quiet --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}"
}

# One job for each core, as far as memory allows: a MueLu source takes over 1 GB to compile.
build_jobs() {
  local cores memory_jobs
  cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
  memory_jobs=$(awk '/^MemAvailable/ { print int($2 / 1500000) }' /proc/meminfo 2>/dev/null || true)
  memory_jobs=${memory_jobs:-$cores}
  echo $((memory_jobs < 1 ? 1 : memory_jobs < cores ? memory_jobs : cores))
}

# Exports CMake's defaults for a new build folder. The user's own values win.
choose_build_tools() {
  export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(build_jobs)}
  if command -v ninja >/dev/null; then
    export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
  fi
  if command -v ccache >/dev/null; then
    export CCACHE_BASEDIR=${CCACHE_BASEDIR:-$PWD}
    export CMAKE_C_COMPILER_LAUNCHER=${CMAKE_C_COMPILER_LAUNCHER-ccache}
    export CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER-ccache}
  fi
}
