package org.segy.kms.holder;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.UidForm;

/**
 * A client of the KMS interface that uses the security extension (TS 33.180 D.2).
 *
 * @param keys which pair of TrK and InK it is meant to hold, from 1
 * @param renewFrom an earlier pair that is still accepted, and is answered with the new one
 * @param provisioning whether it may be given the private keys of its own identity
 */
public record KmsClient(int keys, Optional<Integer> renewFrom, boolean provisioning, UidForm form) {
  public static final int MAX_KEYS = 1 << 26;

  public static KeyId transportKeyId(int keys) {
    return new KeyId(2 * keys - 1);
  }

  public static KeyId integrityKeyId(int keys) {
    return new KeyId(2 * keys);
  }

  List<Integer> acceptedKeys() {
    return Stream.concat(Stream.of(keys), renewFrom.stream()).toList();
  }
}
