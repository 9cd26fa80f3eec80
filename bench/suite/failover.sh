# shellcheck shell=bash
# The time that a pair behind Kamailio takes to recover from its owner's death, beside a restart
ensure_packages libsofthsm2 postgresql kamailio kamailio-tls-modules
run_java org.segy.bench.failover.FailoverBenchmark
