# Shared by the scripts in this folder. Their set-up talks on standard error only.
# shellcheck shell=bash disable=SC2034
shopt -s inherit_errexit

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(g++ meson ninja-build pkg-config libhwy-dev libtbb-dev nlohmann-json3-dev
  libcli11-dev libfftw3-dev libgsl-dev gnuplot-nox libbenchmark-dev doctest-dev gfortran libopenmpi-dev openmpi-bin python3)

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of the given Debian packages that are missing.
require_packages() {
  if ! command -v apt-get > /dev/null; then
    echo "This is not Debian or Ubuntu. Going on, if you have the equivalents of: $*" >&2
    return
  fi
  local package missing=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}\n' "$package" 2> /dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing: ${missing[*]}" >&2
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2
}

# Prints the folder of a virtual environment's programs: its name, then the PyPI packages it needs.
require_python_packages() {
  local folder=$root/build-$1
  shift
  require_packages python3 python3-venv
  [ -x "$folder/bin/pip" ] || python3 -m venv "$folder" >&2
  "$folder/bin/pip" install --quiet --disable-pip-version-check "$@" >&2
  echo "$folder/bin"
}

# The same, with this checkout's package installed too, for all SIMD targets or $ADVECTA_TARGETS.
install_python_package() {
  local tools
  require_packages "${build_packages[@]}" python3-dev
  tools=$(require_python_packages "$@" meson-python 'nanobind<3' numpy)
  PATH=$tools:$PATH "$tools/pip" install --quiet --disable-pip-version-check --no-build-isolation \
    --config-settings=build-dir="$root/build-$1/meson" \
    --config-settings=setup-args=-Dtargets="${ADVECTA_TARGETS:-avx512,avx2,neon}" "$root" >&2
  echo "$tools"
}

# Arguments: the build folder, then options for meson setup. An existing build keeps its own.
configure() {
  local folder=$1
  shift
  [ -f "$folder/build.ninja" ] || meson setup "$folder" "$root" "$@" >&2
}

# Sets up the ordinary build and builds the given targets, or all.
build_default() {
  require_packages "${build_packages[@]}"
  configure "$root/build" -Dauto_features=enabled -Dfftw=enabled -Dgsl=enabled -Ddefault_library=both
  ninja -C "$root/build" "$@" >&2
}

# Prints "N passed, N failed" for the last test runs in the given build folders.
count_tests() {
  python3 "$root/scripts/count_tests.py" "$@"
}

# Runs a build's tests, and ends with their count.
run_tests() {
  local folder=$1 status=0
  shift
  rm -f "$folder/meson-logs/testlog.json"
  meson test -C "$folder" --no-rebuild --print-errorlogs "$@" || status=1
  count_tests "$folder" || status=1
  return $status
}
