# shellcheck shell=bash
# Keyed private calls at 20 a second: set-up time, beside the same calls without the gateway
ensure_packages libsofthsm2
run_java org.segy.bench.calls.CallsBenchmark
