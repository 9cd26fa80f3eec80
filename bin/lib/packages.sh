# shellcheck shell=bash
# Debian packages: installed when we are root, and otherwise unpacked into a cache.

is_debian() {
  have dpkg-query && have apt-get
}

is_installed() {
  [[ $(dpkg-query --show --showformat='<${db:Status-Status}>' "$1" 2>/dev/null) == *'<installed>'* ]]
}

# The package names in a list file, which may have comments.
packages_in() {
  sed -e 's/#.*//' -e 's/[[:space:]]//g' -e '/^$/d' "$1"
}

ensure_packages() {
  local package missing=()
  is_debian || die "install your system's counterparts of these Debian packages: $*"
  for package; do
    is_installed "$package" || is_unpacked "$package" || missing+=("$package")
  done
  if ((${#missing[@]} == 0)); then
    return
  elif ((EUID == 0)); then
    exclusively "$SEGY_CACHE/lock" install_packages "${missing[@]}"
  else
    exclusively "$SEGY_CACHE/lock" unpack_packages "${missing[@]}"
    use_unpacked
  fi
}

# Runs in a subshell, so the trap is its own.
install_packages() {
  local policy=/usr/sbin/policy-rc.d
  say "installing $*"
  if [[ ! -e $policy && ! -L $policy ]]; then
    # Tests start their own servers, so no package may start a daemon.
    trap 'rm -f /usr/sbin/policy-rc.d' EXIT
    printf '#!/bin/sh\nexit 101\n' >"$policy"
    chmod 755 "$policy"
  fi
  export DEBIAN_FRONTEND=noninteractive
  quietly "update the package lists" apt-get update
  quietly "install $*" \
    apt-get -o DPkg::Lock::Timeout=300 install --yes --no-remove --no-install-recommends "$@"
}
