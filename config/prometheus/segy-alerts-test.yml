# promtool test rules segy-alerts-test.yml
# Each alert stays silent on the healthy part of its series, and fires on the rest.
rule_files: [segy-alerts.yml]

tests:
  - name: one missed scrape is no outage
    interval: 1m
    input_series:
      - {series: 'up{job="segy"}', values: 1 0 1 0 0}
      - {series: 'up{job="other"}', values: 0x4}
    alert_rule_test:
      - {eval_time: 1m, alertname: SegyDown}
      - eval_time: 4m
        alertname: SegyDown
        exp_alerts:
          - exp_labels: {severity: critical, job: segy}
            exp_annotations: {summary: "The gateway does not answer Prometheus"}

  - name: a token goes and returns
    interval: 1m
    input_series:
      - {series: 'segy_check_up{check="hsm"}', values: 1 0 1}
      - {series: 'segy_check_up{check="tls"}', values: 1 0 1}
      - {series: 'segy_check_up{check="service"}', values: 0 0 0}
    alert_rule_test:
      - {eval_time: 0m, alertname: SegyHsmDown}
      - eval_time: 1m
        alertname: SegyHsmDown
        exp_alerts:
          - exp_labels: {severity: critical, check: hsm}
            exp_annotations: {summary: "The hsm token is out of service"}
          - exp_labels: {severity: critical, check: tls}
            exp_annotations: {summary: "The tls token is out of service"}
      - {eval_time: 2m, alertname: SegyHsmDown}

  - name: one audit write fails
    interval: 1m
    input_series:
      - {series: 'segy_audit_failures_total', values: 0 0 1x10}
    alert_rule_test:
      - {eval_time: 1m, alertname: SegyAuditFailing}
      - eval_time: 3m
        alertname: SegyAuditFailing
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "Audit cannot be written, so only emergency calls cross"}
      - {eval_time: 10m, alertname: SegyAuditFailing}

  - name: the store stays away
    interval: 1m
    input_series:
      - {series: 'segy_check_up{check="store"}', values: 1 0}
    alert_rule_test:
      - {eval_time: 0m, alertname: SegyAuditFailing}
      - eval_time: 1m
        alertname: SegyAuditFailing
        exp_alerts:
          - exp_labels: {severity: critical, check: store}
            exp_annotations: {summary: "Audit cannot be written, so only emergency calls cross"}

  - name: an emergency waits for the store
    interval: 1m
    input_series:
      - {series: 'segy_audit_backlog', values: 0 1 0}
    alert_rule_test:
      - {eval_time: 0m, alertname: SegyEmergencyNotAudited}
      - eval_time: 1m
        alertname: SegyEmergencyNotAudited
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "The records of emergency calls exist only in memory"}
      - {eval_time: 2m, alertname: SegyEmergencyNotAudited}

  - name: records go missing
    interval: 1m
    input_series:
      - {series: 'segy_audit_gaps_total', values: 0 1}
    alert_rule_test:
      - {eval_time: 0m, alertname: SegyAuditGap}
      - eval_time: 1m
        alertname: SegyAuditGap
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The audit log has lost or changed sealed records"}

  - name: one peer loses one address and another loses all
    interval: 1m
    input_series:
      - {series: 'segy_sip_addresses_up{peer="fire"}', values: 2 1 1 1}
      - {series: 'segy_sip_addresses_up{peer="police"}', values: 1 0 0 0}
    alert_rule_test:
      - {eval_time: 1m, alertname: SegyPeerDown}
      - eval_time: 2m
        alertname: SegyPeerDown
        exp_alerts:
          - exp_labels: {severity: critical, peer: police}
            exp_annotations: {summary: "police answers at none of its SIP addresses"}

  - name: KMS certificates end in 30 days and 90 s, or never
    interval: 1m
    input_series:
      - {series: 'segy_kms_certificate_expiry_timestamp_seconds', values: 2592090x3}
      - {series: 'segy_kms_certificate_expiry_timestamp_seconds{peer="fire"}', values: 2592090x3}
      - {series: 'segy_kms_certificate_expiry_timestamp_seconds{peer="police"}', values: Inf Inf Inf}
    alert_rule_test:
      - {eval_time: 1m, alertname: SegyKmsCertificateExpiring}
      - eval_time: 2m
        alertname: SegyKmsCertificateExpiring
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The KMS certificate of the gateway ends within 30 days"}
          - exp_labels: {severity: warning, peer: fire}
            exp_annotations: {summary: "The KMS certificate of fire ends within 30 days"}

  - name: TLS certificates end in 30 days and 90 s, or never
    interval: 1m
    input_series:
      - {series: 'segy_tls_certificate_expiry_timestamp_seconds', values: 2592090x3}
      - {series: 'segy_tls_certificate_expiry_timestamp_seconds{peer="fire"}', values: 2592090x3}
      - {series: 'segy_tls_certificate_expiry_timestamp_seconds{peer="police"}', values: Inf Inf Inf}
    alert_rule_test:
      - {eval_time: 1m, alertname: SegyTlsCertificateExpiring}
      - eval_time: 2m
        alertname: SegyTlsCertificateExpiring
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The TLS certificate of the gateway ends within 30 days"}
          - exp_labels: {severity: warning, peer: fire}
            exp_annotations: {summary: "The TLS certificate of fire ends within 30 days"}

  - name: a GMK nears its end, and is replaced
    interval: 1m
    input_series:
      - {series: 'segy_gmk_expiry_timestamp_seconds{peer="police"}', values: 86490x9 2592000}
    alert_rule_test:
      - {eval_time: 6m, alertname: SegyGmkExpiring}
      - eval_time: 8m
        alertname: SegyGmkExpiring
        exp_alerts:
          - exp_labels: {severity: warning, peer: police}
            exp_annotations: {summary: "A group of police runs out of GMKs within a day"}
      - {eval_time: 10m, alertname: SegyGmkExpiring}

  - name: a first and a later key without the gateway bit
    interval: 1m
    input_series:
      - {series: 'segy_gateway_bit_missing_total{peer="police"}', values: _ _ 1x90 2x5}
    alert_rule_test:
      - {eval_time: 1m, alertname: SegyGatewayBitMissing}
      - eval_time: 2m
        alertname: SegyGatewayBitMissing
        exp_alerts:
          - exp_labels: {severity: warning, peer: police}
            exp_annotations: {summary: "police does not warn its users of the gateway"}
      - {eval_time: 80m, alertname: SegyGatewayBitMissing}
      - eval_time: 95m
        alertname: SegyGatewayBitMissing
        exp_alerts:
          - exp_labels: {severity: warning, peer: police}
            exp_annotations: {summary: "police does not warn its users of the gateway"}

  - name: a first and a later bad signature, among other refusals
    interval: 1m
    input_series:
      - {series: 'segy_refusals_total{peer="fire",reason="bad-signature"}', values: _ _ 1x30 2x5}
      - {series: 'segy_refusals_total{peer="fire",reason="no-route"}', values: 1+1x40}
    alert_rule_test:
      - {eval_time: 1m, alertname: SegySignatureFailures}
      - eval_time: 2m
        alertname: SegySignatureFailures
        exp_alerts:
          - exp_labels: {severity: warning, peer: fire, reason: bad-signature}
            exp_annotations: {summary: "Messages from fire fail their signatures"}
      - {eval_time: 25m, alertname: SegySignatureFailures}
      - eval_time: 35m
        alertname: SegySignatureFailures
        exp_alerts:
          - exp_labels: {severity: warning, peer: fire, reason: bad-signature}
            exp_annotations: {summary: "Messages from fire fail their signatures"}

  - name: one clock falls behind, and one is past the window
    interval: 1m
    input_series:
      - {series: 'segy_peer_clock_offset_seconds{peer="fire"}', values: -2 -29 -45x4}
      - {series: 'segy_peer_clock_offset_seconds{peer="medic"}', values: 1 1 NaN NaN NaN NaN}
      - {series: 'segy_refusals_total{peer="police",reason="bad-timestamp"}', values: _ _ 1x4}
    alert_rule_test:
      - {eval_time: 3m, alertname: SegyClockDrift}
      - eval_time: 5m
        alertname: SegyClockDrift
        exp_alerts:
          - exp_labels: {severity: warning, peer: fire}
            exp_annotations: {summary: "The clocks of fire and the gateway disagree"}
          - exp_labels: {severity: warning, peer: police}
            exp_annotations: {summary: "The clocks of police and the gateway disagree"}

  - name: a refused reload is not mended
    interval: 1m
    input_series:
      - {series: 'segy_config_in_force', values: 1 0x12}
    alert_rule_test:
      - {eval_time: 9m, alertname: SegyReloadRefused}
      - eval_time: 12m
        alertname: SegyReloadRefused
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The configuration on disk is not the one that is running"}

  - name: a group waits a moment for its key, and later loses it
    interval: 1m
    input_series:
      - {series: 'segy_groups_keyless', values: 1 0 1 1 1}
    alert_rule_test:
      - {eval_time: 3m, alertname: SegyGroupWithoutKey}
      - eval_time: 4m
        alertname: SegyGroupWithoutKey
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "A protected group has no current GMK, so its calls are refused"}

  - name: one node of a pair is upgraded, and later one is lost
    interval: 1m
    input_series:
      - {series: 'segy_pool_nodes_ready', values: 2 1x5 2 1x12}
    alert_rule_test:
      - {eval_time: 12m, alertname: SegyPoolNotRedundant}
      - eval_time: 19m
        alertname: SegyPoolNotRedundant
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Fewer than two nodes of the pool are ready"}
