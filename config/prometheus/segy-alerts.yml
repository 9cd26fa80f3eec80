# docs/operations.md says what to do for each alert. "critical" means that calls fail now.
#
# A counter with a peer label first appears at 1, where increase() sees no rise. So each rule on
# such a counter also looks for a series that was not there before.
groups:
  - name: segy
    rules:
      - alert: SegyDown
        expr: up{job="segy"} == 0
        for: 30s
        labels: {severity: critical}
        annotations: {summary: The gateway does not answer Prometheus}

      - alert: SegyHsmDown
        expr: segy_check_up{check=~"hsm|tls"} == 0
        labels: {severity: critical}
        annotations: {summary: "The {{ $labels.check }} token is out of service"}

      - alert: SegyAuditFailing
        expr: >-
          increase(segy_audit_failures_total[5m]) > 0
          or ignoring (check) segy_check_up{check="store"} == 0
        labels: {severity: critical}
        annotations: {summary: "Audit cannot be written, so only emergency calls cross"}

      - alert: SegyEmergencyNotAudited
        expr: segy_audit_backlog > 0
        labels: {severity: critical}
        annotations: {summary: The records of emergency calls exist only in memory}

      - alert: SegyAuditGap
        expr: segy_audit_gaps_total > 0
        labels: {severity: warning}
        annotations: {summary: The audit log has lost or changed sealed records}

      - alert: SegyPeerDown
        expr: segy_sip_addresses_up == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.peer }} answers at none of its SIP addresses"}

      - alert: SegyKmsCertificateExpiring
        expr: segy_kms_certificate_expiry_timestamp_seconds - time() < 30 * 86400
        labels: {severity: warning}
        annotations:
          summary: 'The KMS certificate of {{ or $labels.peer "the gateway" }} ends within 30 days'

      - alert: SegyTlsCertificateExpiring
        expr: segy_tls_certificate_expiry_timestamp_seconds - time() < 30 * 86400
        labels: {severity: warning}
        annotations:
          summary: 'The TLS certificate of {{ or $labels.peer "the gateway" }} ends within 30 days'

      - alert: SegyGmkExpiring
        expr: segy_gmk_expiry_timestamp_seconds - time() < 86400
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "A group of {{ $labels.peer }} runs out of GMKs within a day"}

      - alert: SegyGroupWithoutKey
        expr: segy_groups_keyless > 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "A protected group has no current GMK, so its calls are refused"}

      - alert: SegyGatewayBitMissing
        expr: >-
          increase(segy_gateway_bit_missing_total[1h]) > 0
          or (segy_gateway_bit_missing_total unless segy_gateway_bit_missing_total offset 1h)
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.peer }} does not warn its users of the gateway"}

      - alert: SegySignatureFailures
        expr: >-
          increase(segy_refusals_total{reason=~"bad-signature|bad-xml-signature"}[15m]) > 0
          or (segy_refusals_total{reason=~"bad-signature|bad-xml-signature"}
              unless segy_refusals_total offset 15m)
        labels: {severity: warning}
        annotations: {summary: "Messages from {{ $labels.peer }} fail their signatures"}

      - alert: SegyClockDrift
        # Past the clock window there is no offset to read, only refusals.
        expr: >-
          max by (job, instance, peer) (
            abs(segy_peer_clock_offset_seconds) > 30
            or increase(segy_refusals_total{reason="bad-timestamp"}[15m]) > 0
            or (segy_refusals_total{reason="bad-timestamp"} unless segy_refusals_total offset 15m))
        for: 2m
        labels: {severity: warning}
        annotations: {summary: "The clocks of {{ $labels.peer }} and the gateway disagree"}

      - alert: SegyReloadRefused
        expr: segy_config_in_force == 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: The configuration on disk is not the one that is running}

      - alert: SegyPoolNotRedundant
        expr: segy_pool_nodes_ready < 2
        for: 10m
        labels: {severity: warning}
        annotations: {summary: Fewer than two nodes of the pool are ready}
