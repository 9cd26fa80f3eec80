# An example for the gateway between a police force, a fire service and a legacy radio system.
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

store: /var/lib/segy/segy.db   # for a redundant pair, a PostgreSQL URL: see docs/pool.md

listen:
  sip: ["sip:192.0.2.1:5061;transport=tls", "sip:10.0.0.1:5060;transport=udp"]
  https: 192.0.2.1:8443
  metrics: 127.0.0.1:9464

media: {address: 192.0.2.1, ports: 30000-39999}

peers:
  police:
    security: mikey-sakke
    identities: ["sip:*@police.example"]
    kms-certificates: [police-kms.xml]        # vouch for this peer's identities, and no others
    group-servers: [sip:gms@police.example]   # may issue group keys
    require-gateway-bit: true
    tls: {trust: police-tls.pem, names: [mc.police.example]}
    sip: ["sips:mc1.police.example", "sips:mc2.police.example"]   # in order of preference
    psi: sip:mcptt@police.example
    spk: [confidentiality, integrity, floor-control]   # give the key to `segy spk seal`
  fire:
    security: mikey-sakke
    identities: ["sip:*@fire.example"]
    kms-certificates: [fire-kms.xml]
    quirks: {stripped-zeros: true}
    tls: {trust: fire-tls.pem}
    sip: sips:mc.fire.example
  radio:
    security: none
    signalling: plain                         # ordinary SIP; the default is mc, with MC bodies
    identities: ["sip:*@radio.example"]
    identity-map: {"sip:car-*@police.example": "70*"}   # it dials 707 for sip:car-7@police.example
    sip: sip:10.0.0.3:5060;transport=udp
    insecure-transport: true                  # known by source address; the default is mutual TLS
    local-address: 10.0.0.1

routes:
  - {from: police, to: fire, allow: [private-call, group-call, group-key, data]}
  - {from: fire, to: police, allow: [private-call, group-call, data]}
  - {from: radio, to: police, allow: [private-call, group-call]}
  - {from: police, to: radio, allow: [group-key]}   # the gateway takes the GMK in a radio's name

groups:
  sip:ops@police.example: {home: police, members: ["sip:*@fire.example", "sip:channel-1@radio.example"]}

patches:                                      # the gateway keeps these in their groups' calls
  channel-1: {group: sip:ops@police.example, member: sip:channel-1@radio.example}

# operators: {trust: operators.pem}     # whose browsers may see /status
