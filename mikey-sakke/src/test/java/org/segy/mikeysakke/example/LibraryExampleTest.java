package org.segy.mikeysakke.example;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.keys.KeyDerivation;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.mikey.KeySet;
import org.segy.mikeysakke.mikey.OpenedMessage;
import org.segy.mikeysakke.mikey.Quirks;
import org.segy.mikeysakke.sakke.SakkeMasterKey;
import org.segy.testing.Outside;

/** The code of docs/library.md. It has a package of its own, so it can use only what is public. */
class LibraryExampleTest {
  @Test
  void aGroupKeyReachesItsMember() throws MikeySakkeException {
    SecureRandom random = new SecureRandom();
    Instant now = Instant.now();
    String gms = "sip:gms@example.org";
    String alice = "sip:alice@example.org";

    // A KMS, and the keys that it issues for the current period.
    var z = SakkeMasterKey.fromSeed(Secret.random(SakkeMasterKey.SEED_OCTETS, random));
    var ksak = EccsiMasterKey.fromSeed(Secret.random(EccsiMasterKey.SEED_OCTETS, random));
    var period = new KeyPeriod(2_592_000, 0);
    var kms = new KmsDomain("kms.example.org", period, z.publicKey(), ksak.publicKey());
    KeySet gmsKeys = KeySet.issue(kms.userAt(gms, now), UidForm.RAW, z, ksak, random);
    KeySet aliceKeys = KeySet.issue(kms.userAt(alice, now), UidForm.RAW, z, ksak, random);

    // The group server sends a group key.
    TransportedKey gmk = TransportedKey.random(KeyType.GMK, random);
    var parameters = KeyParameters.of(KeyType.GMK).withGroups(List.of("sip:ops@example.org"));
    byte[] sent = gmsKeys.seal(gmk, Optional.of(parameters), alice, kms, now, Quirks.NONE, random);

    // Alice verifies and opens it, and derives the SRTP key of her own speech.
    try (OpenedMessage opened = aliceKeys.open(IMessage.parse(sent), gms, kms, Quirks.NONE)) {
      KeyId gukId = opened.key().csbIdFor(alice);
      Secret srtpKey = KeyDerivation.srtpMasterKey(opened.key(), 4, gukId);
      assertThat(srtpKey.sameAs(KeyDerivation.srtpMasterKey(gmk, 4, gukId))).isTrue();
      assertThat(opened.parameters()).contains(parameters);
    }
  }

  @Test
  void theManualShowsThisCode() throws IOException {
    Path root = Outside.projectRoot();
    String file = getClass().getName().replace('.', '/') + ".java";
    String source = Files.readString(root.resolve("mikey-sakke/src/test/java").resolve(file));

    assertThat(
            Pattern.compile("(?s)```java(.*?)```")
                .matcher(Files.readString(root.resolve("docs/library.md")))
                .results())
        .isNotEmpty()
        .allSatisfy(block -> assertThat(source).containsIgnoringWhitespaces(block.group(1)));
  }
}
