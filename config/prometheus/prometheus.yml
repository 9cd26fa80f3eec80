# Scrapes a gateway on the same host. The rules and the dashboard expect the job to be "segy".
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - segy-alerts.yml

scrape_configs:
  - job_name: segy
    static_configs:
      - targets: ["127.0.0.1:9464"]     # listen.metrics
