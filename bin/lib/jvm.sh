# shellcheck shell=bash
# How segy's JVM is started, from a checkout and once installed. Honours JAVA_HOME, JAVA_OPTS and
# TMPDIR.

java_command() {
  printf '%s\n' "${JAVA_HOME:+$JAVA_HOME/bin/}java"
}

# exec_segy CLASSPATH ARGUMENT...
exec_segy() {
  local classpath=$1 options user_options
  shift
  # Keys are in memory while in use, so nothing may write memory out. A crash report holds some too.
  ulimit -c 0
  options=(
    -XX:-CreateCoredumpOnCrash -XX:+SuppressFatalErrorMessage
    -XX:-HeapDumpOnOutOfMemoryError -XX:+DisableAttachMechanism -XX:-UsePerfData
    # Standard output is for results alone.
    -XX:+DisplayVMOutputToStderr -Xlog:disable -Xlog:all=warning:stderr
    --enable-native-access=ALL-UNNAMED
  )
  case ${1:-} in
    # A service that has run out of memory is better restarted than half alive.
    serve | key-holder) options+=(-XX:+ExitOnOutOfMemoryError) ;;
    rewrap) ;; # Pairings are several times slower without the optimising compiler.
    *) options+=(-XX:TieredStopAtLevel=1) ;;
  esac
  if [[ -d ${TMPDIR:-} && -w ${TMPDIR:-} ]]; then
    options+=("-Djava.io.tmpdir=$TMPDIR" "-Djna.tmpdir=$TMPDIR")
  fi
  read -r -d '' -a user_options <<<"${JAVA_OPTS:-}" || true

  exec "$(java_command)" "${options[@]}" ${user_options[@]+"${user_options[@]}"} \
    -cp "$classpath" org.segy.gateway.cli.Main "$@"
}
