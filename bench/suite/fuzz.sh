# shellcheck shell=bash
# Jazzer on each parser, ten minutes each: bench/run fuzz [TARGET] [SECONDS]
ensure_built fuzz
"$(java_command)" "-Dsegy.root=$SEGY_ROOT" -cp "$(classpath_of fuzz)" org.segy.fuzz.Fuzz "$@"
