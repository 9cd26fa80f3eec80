# shellcheck shell=bash
# Mixed traffic through every fault and a flood, for 30 minutes: bench/run soak [MINUTES]
ensure_packages libsofthsm2 libfaketime gcc libc6-dev libp11-kit-dev
run_java -XX:+UseSerialGC org.segy.bench.calls.Soak "$@"
