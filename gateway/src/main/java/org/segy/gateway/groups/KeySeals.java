package org.segy.gateway.groups;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.macs.HMac;
import org.bouncycastle.crypto.params.KeyParameter;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.StoredKey;
import org.segy.gateway.store.StoredKey.Side;
import org.segy.kms.holder.RecordContext;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;

/** The stored form of a group key, version 1. */
final class KeySeals {
  private static final HexFormat HEX = HexFormat.of();
  private static final String KIND = "group-key-1";

  /** No derivation of TS 33.180 or RFC 3830 starts with these octets. */
  private static final byte[] CHECK_LABEL = "segy group key check 1".getBytes(UTF_8);

  private final PseudoKms kms;

  KeySeals(PseudoKms kms) {
    this.kms = kms;
  }

  /** The row for a key, with nothing sealed in it yet. */
  static StoredKey describe(
      TransportedKey key,
      Side side,
      Optional<KeyId> mirrors,
      String signer,
      KeyParameters about,
      Instant dated) {
    return new StoredKey(
        side,
        key.id(),
        mirrors,
        signer,
        about,
        dated,
        Optional.empty(),
        HEX.formatHex(key.rand()),
        key.key().expose(KeySeals::check),
        Optional.empty());
  }

  StoredKey seal(StoredKey row, TransportedKey key) throws RefusedException {
    return row.withSealed(Optional.of(HEX.formatHex(kms.seal(context(row), key.key()))));
  }

  TransportedKey unseal(StoredKey row) throws RefusedException {
    try (Secret key = kms.unseal(context(row), HEX.parseHex(row.sealed().orElseThrow()))) {
      return new TransportedKey(key, row.id(), HEX.parseHex(row.rand()));
    }
  }

  /** Whoever can write to the store still cannot hand a key to another side or group. */
  static RecordContext context(StoredKey row) {
    String groups = String.join(" ", row.parameters().groups());
    return new RecordContext(
        KIND,
        String.join(
            "\n",
            row.side().issuer(),
            row.side().madeFor().orElse(""),
            row.id().toString(),
            groups));
  }

  private static String check(byte[] key) {
    HMac hmac = new HMac(new SHA256Digest());
    hmac.init(new KeyParameter(key));
    hmac.update(CHECK_LABEL, 0, CHECK_LABEL.length);
    byte[] value = new byte[hmac.getMacSize()];
    hmac.doFinal(value, 0);
    return HEX.formatHex(value, 0, TransportedKey.OCTETS);
  }
}
