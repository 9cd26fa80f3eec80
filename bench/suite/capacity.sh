# shellcheck shell=bash
# The heap, threads and sockets of 200 and then 2,000 established calls
files=$(ulimit -Hn)
[[ $files == unlimited ]] || ((files >= 13000)) ||
  die "2,000 calls take 12,000 sockets, and the hard limit on open files is $files"
ensure_packages libsofthsm2
run_java org.segy.bench.calls.CapacityBenchmark
