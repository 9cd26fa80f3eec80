# shellcheck shell=bash
# Whether time depends on a secret; a further argument multiplies the number of measurements
[[ ${1:-1} =~ ^[1-9][0-9]{0,2}$ ]] || die "the multiplier must be from 1 to 999, not '$1'"
run_java -XX:+UseSerialGC org.segy.bench.timing.TimingBenchmark "${1:-1}"
