# shellcheck shell=bash
# Debian packages without root. apt checks their signatures as usual; no package's script is run.

SEGY_CACHE=${XDG_CACHE_HOME:-${HOME:-$SEGY_ROOT/target}/.cache}/segy
UNPACKED=$SEGY_CACHE/debian

is_unpacked() {
  [[ -e $UNPACKED/.packages/$1 ]]
}

# Unpacks the packages, and those of their dependencies that the system lacks.
unpack_packages() {
  local apt=$SEGY_CACHE/apt archive package unpacked=()
  local own=(-o "Dir::State::lists=$apt/lists" -o "Dir::Cache=$apt" -o Debug::NoLocking=true)
  local or_else="(as root: apt-get install $*)"
  say "unpacking $* into $UNPACKED"
  mkdir -p "$apt/lists/partial" "$apt/archives/partial" "$UNPACKED/.packages"
  quietly "update the package lists $or_else" apt-get "${own[@]}" update
  quietly "download the packages $or_else" \
    apt-get "${own[@]}" install --download-only --yes --no-install-recommends "$@"
  for archive in "$apt"/archives/*.deb; do
    package=$(dpkg-deb --field "$archive" Package)
    # apt may offer to upgrade the system's packages, but a second libc would break every program.
    if ! is_installed "$package" && ! is_unpacked "$package"; then
      dpkg-deb --extract "$archive" "$UNPACKED"
      unpacked+=("$UNPACKED/.packages/$package")
    fi
  done
  mend_links
  mend_compiler
  mend_java
  # Last, so that an interrupted run is done again.
  ((${#unpacked[@]} == 0)) || touch "${unpacked[@]}"
}

# A link may lead to a file that is now in the cache, or out of the cache to one of the system's.
mend_links() {
  local link folder target
  while IFS= read -r -d '' link; do
    target=$(readlink "$link")
    if [[ $target == /* ]]; then
      [[ -e $UNPACKED$target || -L $UNPACKED$target ]] && ln -sfn "$UNPACKED$target" "$link"
    elif [[ ! -e $link ]]; then
      folder=${link%/*}
      target=$(realpath --canonicalize-missing --no-symlinks "${folder#"$UNPACKED"}/$target")
      [[ -e $target ]] && ln -sfn "$target" "$link"
    fi
  done < <(find "$UNPACKED" -type l -print0)
  return 0
}

# Does what the packages' scripts would: cc is an alternative, and libc.so is a list of paths.
mend_compiler() {
  local part script
  if [[ -e $UNPACKED/usr/bin/gcc ]]; then
    ln -sf gcc "$UNPACKED/usr/bin/cc"
  fi
  # gcc looks for its parts beside itself, and the system may have some of them.
  for part in /usr/lib/gcc/*/*/*; do
    if [[ -d $UNPACKED${part%/*} && ! -e $UNPACKED$part ]]; then
      ln -sfn "$part" "$UNPACKED$part"
    fi
  done
  for script in "$UNPACKED"/usr/lib/*/libc.so; do
    if [[ -f $script ]]; then
      sed -i 's|/usr/lib/[^ ]*/libc_nonshared.a|libc_nonshared.a|' "$script"
    fi
  done
}

# Maven needs the system's certificate authorities, in the store that a script would have made.
mend_java() {
  local jdk=$UNPACKED/usr/lib/jvm/default-java
  local store=$jdk/lib/security/cacerts
  if [[ -x $jdk/bin/javac && ! -e $store ]]; then
    local bundle=/etc/ssl/certs/ca-certificates.crt
    [[ -e $bundle ]] || die "no certificate authorities; as root: apt-get install ca-certificates"
    rm -f "$store"
    use_unpacked
    quietly "make Java's trust store" \
      "$jdk/bin/java" "$SEGY_ROOT/bin/lib/TrustStore.java" "$bundle" "$store"
  fi
}

# prepend VARIABLE FOLDER...: puts those of the folders that exist on an exported search path.
prepend() {
  local variable=$1 folder
  for folder in "${@:2}"; do
    if [[ -d $folder && :${!variable:-}: != *":$folder:"* ]]; then
      export "$variable=$folder${!variable:+:${!variable}}"
    fi
  done
}

use_unpacked() {
  [[ -d $UNPACKED ]] || return 0
  local libraries=("$UNPACKED"/{,usr/}lib "$UNPACKED"/{,usr/}lib/*-linux-*)
  prepend PATH "$UNPACKED"/usr/{sbin,bin,share/maven/bin,lib/jvm/default-java/bin,lib/postgresql/*/bin}
  prepend LD_LIBRARY_PATH "${libraries[@]}"
  prepend LIBRARY_PATH "${libraries[@]}"
  prepend CPATH "$UNPACKED"/usr/include "$UNPACKED"/usr/include/*-linux-*
  if [[ -z ${SEGY_SOFTHSM:-} && -e $UNPACKED/usr/lib/softhsm/libsofthsm2.so ]]; then
    export SEGY_SOFTHSM=$UNPACKED/usr/lib/softhsm/libsofthsm2.so
  fi
}
