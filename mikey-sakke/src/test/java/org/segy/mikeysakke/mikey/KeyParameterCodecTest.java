package org.segy.mikeysakke.mikey;

import static org.assertj.core.api.Assertions.assertThat;

import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

class KeyParameterCodecTest {
  /** Found by fuzzing: with that status, a reader took the first three octets for a header. */
  @Test
  void noStatusMakesParametersPassForAnElementHeader() throws MikeySakkeException {
    SecureRandom random = new SecureRandom();
    TransportedKey gmk = TransportedKey.random(KeyType.GMK, random);
    KeyParameters meant = KeyParameters.of(KeyType.GMK).withGatewayBit();
    int length = KeyParameterCodec.write(meant).length - 3;
    KeyParameters odd =
        new KeyParameters(
            KeyType.GMK,
            length << 16 | meant.status(),
            Optional.empty(),
            Optional.empty(),
            "",
            List.of());

    for (KeyParameterContainer form : KeyParameterContainer.values()) {
      byte[] sealed = KeyParameterCodec.seal(odd, form, Instant.EPOCH, gmk.key(), gmk.id(), random);
      assertThat(KeyParameterCodec.open(sealed, gmk.key(), gmk.id())).isEqualTo(meant);
    }
  }
}
