# shellcheck shell=bash
# 500 streams from plain RTP to SRTP: loss, CPU per packet and delay, beside rtpengine
ensure_packages rtpengine-daemon
run_java -XX:+UseSerialGC org.segy.bench.media.MediaBenchmark
