# shellcheck shell=bash
# The JDK, Maven, and building a module when its sources have changed.

LEAST_JAVA=17

ensure_build_tools() {
  local missing=() javac=${JAVA_HOME:+$JAVA_HOME/bin/}javac version
  if ! have "$javac"; then
    [[ -z ${JAVA_HOME:-} ]] || die "JAVA_HOME is $JAVA_HOME, which is not a JDK; correct or unset it"
    missing+=(default-jdk-headless)
  fi
  have mvn || missing+=(maven)
  if ((${#missing[@]} > 0)); then
    is_debian || die "install a JDK ($LEAST_JAVA or later) and Maven (3.8 or later)"
    ensure_packages "${missing[@]}"
  fi
  version=$("$javac" -version 2>&1) || die "$javac does not run: $version"
  if [[ ! $version =~ javac\ ([0-9]+) ]] || ((BASH_REMATCH[1] < LEAST_JAVA)); then
    die "found $version; install a JDK ($LEAST_JAVA or later), and set JAVA_HOME to it"
  fi
}

classpath_of() {
  printf '%s\n' "$SEGY_ROOT/$1/target/classes:$(<"$SEGY_ROOT/$1/target/classpath")"
}

# The stamp dates from the start of the last good build, and names the checkout, which can move.
is_built() {
  local target=$SEGY_ROOT/$1/target entry entries
  [[ -f $target/built && -f $target/classpath && $(<"$target/built") == "$SEGY_ROOT" ]] || return 1
  IFS=: read -r -a entries <<<"$(classpath_of "$1")"
  for entry in "${entries[@]}"; do
    [[ -e $entry ]] || return 1
  done
  # Folders count too: that is how a deleted file shows.
  [[ -z $(cd "$SEGY_ROOT" && find pom.xml ./*/pom.xml ./*/src/main -newer "$target/built") ]]
}

build() {
  local target=$SEGY_ROOT/$1/target
  if is_built "$1"; then
    return
  fi
  say "building $1; the first time, this also downloads its libraries"
  mkdir -p "$target/classes"
  rm -f "$target/built"
  printf '%s\n' "$SEGY_ROOT" >"$target/building"
  cd "$SEGY_ROOT" || exit
  quietly "build $1" mvn -B -q -Dmaven.test.skip=true -pl "$1" -am package
  mv "$target/building" "$target/built"
}

ensure_built() {
  if ! is_built "$1" || ! have "$(java_command)"; then
    ensure_build_tools
    exclusively "$SEGY_ROOT/target/build.lock" build "$1"
  fi
}
