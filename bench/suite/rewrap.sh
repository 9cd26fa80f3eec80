# shellcheck shell=bash
# CPU for verify + decapsulate + encapsulate + sign, beside wolfSSL and Bouncy Castle
ensure_packages gcc libc6-dev libwolfssl-dev softhsm2
run_java -XX:+UseSerialGC org.segy.bench.rewrap.RewrapBenchmark
