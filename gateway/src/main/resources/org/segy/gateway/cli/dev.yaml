# A development gateway on loopback. Its tokens are files, which no hardware guards.
# Paths are relative to this file. docs/configuration.md describes every key.

kms:
  uri: segy.agency.example
  key-period: 2592000

hsm:
  module: MODULE
  token: segy-root
  pin-file: root.pin
  environment: {SOFTHSM2_CONF: ./tokens/softhsm2.conf}

tls:
  names: [segy.agency.example, localhost, 127.0.0.1]   # clients trust tls-cert.pem
  hsm:
    module: MODULE
    token: segy-tls
    pin-file: tls.pin
    environment: {SOFTHSM2_CONF: ./tokens/softhsm2.conf}

store: segy.db

listen:
  sip: ["sip:127.0.0.1:5060;transport=tcp", "sip:127.0.0.1:5061;transport=tls"]   # opened once a peer has a sip address
  https: 127.0.0.1:8443
  metrics: 127.0.0.1:9464

# `segy status --html` prints the status page. To serve it at https://localhost:8443/status, make a
# client certificate as docs/operations.md shows, and name it here:
#
# operators: {trust: operator.pem}

# Nothing crosses until there are two peers and a route. For example:
#
# peers:
#   police:
#     security: mikey-sakke
#     identities: ["sip:*@police.example"]
#     kms-certificates: [police-kms.xml]
#     group-servers: [sip:gms@police.example]
#   fire:
#     security: mikey-sakke
#     identities: ["sip:*@fire.example"]
#     kms-certificates: [fire-kms.xml]
# routes:
#   - {from: police, to: fire, allow: [private-call, group-key]}
# groups:
#   sip:ops@police.example: {home: police, members: ["sip:*@fire.example"]}
