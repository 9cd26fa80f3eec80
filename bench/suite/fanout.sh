# shellcheck shell=bash
# A group key to 300, 3,000 and 30,000 members through the service, beside wolfSSL
ensure_packages gcc libc6-dev libwolfssl-dev softhsm2
run_java -XX:+UseSerialGC org.segy.bench.fanout.FanOutBenchmark "$@"
