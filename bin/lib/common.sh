# shellcheck shell=bash
# Sourced by every launcher, after `set -euo pipefail`. It gives:
#
#   SEGY_ROOT                   the checkout
#   say TEXT, die TEXT          messages, on standard error
#   ensure_packages NAME...     Debian packages, installed or unpacked (packages.sh)
#   ensure_built MODULE         a Maven module, built if it is missing or stale (build.sh)
#   classpath_of MODULE         its class path, once it is built
#   java_command                the java to run (jvm.sh)

SEGY_ROOT=$(CDPATH='' cd -P -- "$(dirname -- "${BASH_SOURCE[0]}")/../.." && pwd)

say() {
  printf 'segy: %s\n' "$*" >&2
}

die() {
  say "$@"
  exit 2
}

have() {
  command -v "$1" >/dev/null
}

# quietly WHAT COMMAND...: shows the command's output only if it fails. It gets no standard input,
# which may hold the user's data.
quietly() {
  local what=$1 output
  shift
  if ! output=$("$@" 2>&1 </dev/null); then
    printf '%s\n' "$output" >&2
    die "could not $what"
  fi
}

# exclusively LOCK COMMAND...: runs the command in a subshell, one at a time for each lock file.
exclusively() (
  mkdir -p "$(dirname -- "$1")"
  exec 9>"$1"
  if have flock && ! flock --nonblock 9; then
    say "waiting for another run to finish setting up"
    flock 9
  fi
  "${@:2}"
)

# shellcheck source=bin/lib/unpack.sh
source "$SEGY_ROOT/bin/lib/unpack.sh"
# shellcheck source=bin/lib/packages.sh
source "$SEGY_ROOT/bin/lib/packages.sh"
# shellcheck source=bin/lib/jvm.sh
source "$SEGY_ROOT/bin/lib/jvm.sh"
# shellcheck source=bin/lib/build.sh
source "$SEGY_ROOT/bin/lib/build.sh"

use_unpacked
