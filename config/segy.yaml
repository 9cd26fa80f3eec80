# An example for the gateway between a police force and a fire service.
# Paths are relative to this file. docs/configuration.md describes every key.

kms:
  uri: segy.agency.example              # partners record the far side's users under this KmsUri
  key-period: 30d

hsm:
  module: /usr/lib/vendor/libpkcs11.so
  token: segy
  pin-file: root.pin

tls:
  names: [segy.agency.example]

store: /var/lib/segy/segy.db

listen:
  https: 192.0.2.1:8443
  metrics: 127.0.0.1:9464

peers:
  police:
    security: mikey-sakke
    identities: ["sip:*@police.example"]
    kms-certificates: [police-kms.xml]        # vouch for this peer's identities, and no others
    group-servers: [sip:gms@police.example]   # may issue group keys
    require-gateway-bit: true
    tls: {trust: police-tls.pem, names: [mc.police.example]}
  fire:
    security: mikey-sakke
    identities: ["sip:*@fire.example"]
    kms-certificates: [fire-kms.xml]
    quirks: {stripped-zeros: true}
    tls: {trust: fire-tls.pem}

routes:
  - {from: police, to: fire, allow: [private-call, group-key]}
  - {from: fire, to: police, allow: [private-call]}

groups:
  sip:ops@police.example: {home: police, members: ["sip:*@fire.example"]}
