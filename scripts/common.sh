# shellcheck shell=bash
# What the scripts share: the packages that each job needs, and how to get and build with them.
# shellcheck disable=SC2034  # The lists are used by the scripts that source this file.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
readonly root cores

declare -a build_packages=(
  g++ ninja-build cmake pkg-config libcaf-dev libcereal-dev libcli11-dev libcsv-dev libfmt-dev
  libgcrypt20-dev liblpsolve55-dev libmimalloc-dev libsimdjson-dev libspdlog-dev libssl-dev
  libtsl-ordered-map-dev libutf8proc-dev libxxhash-dev libyaml-cpp-dev lp-solve nettle-dev nlohmann-json3-dev
)
# Boost's versions conflict with each other, so whichever is there stays.
[[ -e /usr/include/boost/version.hpp ]] || build_packages+=(libboost-dev)
declare -ra test_packages=(
  catch2 iproute2 jq librapidcheck-dev parallel python3 python3-cryptography python3-jsonschema
  python3-markdown-it python3-yaml
)
declare -ra bench_packages=(libbenchmark-dev libisal-dev jq python3)
# llvm-16 puts names into the sanitizers' reports.
declare -ra clang_packages=(clang-16 libclang-rt-16-dev lld-16 llvm-16)
declare -ra lint_packages=(clang-format-16 clang-tidy-16 shellcheck black flake8 mypy git)

say() {
  printf '%s\n' "$*" >&2
}

# Runs a command of apt's. While another apt holds a lock, it tries again for up to 15 minutes.
patiently() {
  local said
  local -i tries=0
  until said=$("$@" 2>&1 </dev/null); do
    if [[ $said != *"Could not get lock"* ]] || ((++tries > 450)); then
      printf '%s\n' "$said"
      return 1
    fi
    ((tries > 1)) || say "Another apt is at work; waiting for it."
    sleep 2
  done
}

# Installs those of the given packages that are missing. It never removes one.
install_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    install_hint="This is not Debian or Ubuntu. Install your system's equivalents of: $*"
    return
  fi
  local -a missing=() as_root=()
  local package
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if [[ $(id -u) != 0 ]]; then
    if ! command -v sudo >/dev/null; then
      say "Some packages are missing, and there is no sudo. As root, run:"
      say "  apt-get install ${missing[*]}"
      exit 3
    fi
    as_root=(sudo)
  fi
  say "Installing ${#missing[@]} missing package(s) with ${as_root[*]:+sudo }apt-get."
  local log
  # Stale lists may still do, so only the installing decides.
  local -ra apt=("${as_root[@]}" env LC_ALL=C DEBIAN_FRONTEND=noninteractive apt-get -qq)
  if ! log=$(
    patiently "${apt[@]}" update || true
    patiently "${apt[@]}" install -y --no-remove --no-install-recommends "${missing[@]}"
  ); then
    say "$log"
    say "These could not be installed: ${missing[*]}"
    exit 3
  fi
}

# build PRESET FOLDER TARGET [CMAKE_OPTION...]: shows the compiler's output only if it fails.
build() {
  local -r preset=$1 into=$2 goal=$3 log=$2/build.log
  shift 3
  mkdir -p "$into"
  # CMake refuses a folder that was set up for make.
  [[ -e $into/build.ninja ]] || rm -rf "$into/CMakeCache.txt" "$into/CMakeFiles"
  [[ -x $into/dapac ]] || say "Building in $into; the first time takes a few minutes."
  if ! { cmake -S "$root" --preset "$preset" -B "$into" "$@" &&
    cmake --build "$into" --target "$goal" --parallel "$cores"; } \
    >"$log" 2>&1 </dev/null; then
    tail -n 60 "$log" >&2 || true
    say "The build failed; $log has all of its output."
    [[ -z ${install_hint:-} ]] || say "$install_hint"
    exit 3
  fi
}
