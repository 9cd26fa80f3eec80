# The gateway, which runs as segy. Paths are relative to this file.
# docs/configuration.md describes every key, and config/segy.yaml has example peers.

kms:
  uri: segy.agency.example              # the same as in key-holder.yaml

key-holder:
  socket: /run/segy-keys/key-holder.sock
  user: segy-keys

tls:
  names: [segy.agency.example]
  hsm:                                  # never the root's token, or this PIN would open that too
    module: /usr/lib/vendor/libpkcs11.so
    token: segy-tls
    pin-credential: segy-tls-pin

listen:                                 # use the addresses that face the peers
  sip: ["sip:127.0.0.1:5061;transport=tls"]
  https: 127.0.0.1:8443
  metrics: 127.0.0.1:9464

# A reload applies what follows. All that is above needs a restart.

# operators: {trust: operators.pem}     # whose browsers may see /status

peers:

routes:

groups:
