# The key holder, which runs as segy-keys and alone has the root's PIN.
# docs/key-holder.md describes every key.

kms:
  uri: segy.agency.example              # the same as in segy.yaml. Changing it changes the keys
  key-period: 30d

hsm:
  module: /usr/lib/vendor/libpkcs11.so
  token: segy-root
  pin-credential: segy-root-pin

socket: /run/segy-keys/key-holder.sock
state: /var/lib/segy-keys
users: [segy]

# Whom the gateway may stand in for, whatever its own file says. Add every peer's identities.
identities: ["sip:*@agency.example"]
