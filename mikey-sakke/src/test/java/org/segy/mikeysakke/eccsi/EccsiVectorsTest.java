package org.segy.mikeysakke.eccsi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.mikeysakke.math.Octets.keySets;
import static org.segy.mikeysakke.math.Octets.octets;
import static org.segy.mikeysakke.math.Octets.rfc;
import static org.segy.mikeysakke.math.Octets.secret;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigInteger;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.math.Field;

class EccsiVectorsTest {
  private final JsonNode example = rfc("eccsi");
  private final byte[] identity = octets(example, "id");

  @Test
  void rfc6507KeyIssue() throws MikeySakkeException {
    EccsiMasterKey master = EccsiMasterKey.decode(secret(example, "ksak"));
    EccsiPublicKey kms = EccsiPublicKey.decode(octets(example, "kpak"));
    assertThat(master.publicKey()).isEqualTo(kms).hasSameHashCodeAs(kms);

    Secret seed = secret(new BigInteger(1, octets(example, "v")).subtract(BigInteger.ONE), 64);
    EccsiSigningKey key = master.issue(identity, seed, kms);
    assertThat(key.pvt()).isEqualTo(octets(example, "pvt"));
    assertThat(kms.hs(identity, key.pvt())).isEqualTo(octets(example, "hs"));
    assertThat(octets(key.ssk())).isEqualTo(octets(example, "ssk"));
  }

  @Test
  void rfc6507Signature() throws MikeySakkeException {
    EccsiPublicKey kms = EccsiPublicKey.decode(octets(example, "kpak"));
    EccsiSigningKey key =
        EccsiSigningKey.decode(secret(example, "ssk"), octets(example, "pvt"), identity, kms);
    byte[] message = octets(example, "message");
    try (Field scalars = new Field(P256.Q)) {
      assertThat(key.sign(message, scalars, scalars.decode(octets(example, "j"))))
          .isEqualTo(octets(example, "signature"));
    }
    kms.verify(identity, message, octets(example, "signature"));
  }

  @Test
  void keysIssuedByOthersValidate() throws MikeySakkeException {
    int validated = 0;
    for (JsonNode set : keySets()) {
      EccsiPublicKey kms = EccsiPublicKey.decode(octets(set.get("kms"), "pub_auth_key"));
      for (JsonNode user : set.get("users")) {
        if (user.hasNonNull("ssk")) {
          EccsiSigningKey.decode(secret(user, "ssk"), octets(user, "pvt"), octets(user, "uid"), kms)
              .close();
          validated++;
        }
      }
    }
    assertThat(validated).isGreaterThanOrEqualTo(14);
  }

  @Test
  void signaturesOfStreamwideVerify() throws MikeySakkeException {
    JsonNode set = keySets().get(0);
    EccsiPublicKey kms = EccsiMasterKey.decode(secret(set.get("kms"), "ksak")).publicKey();
    assertThat(kms.encoded()).isEqualTo(octets(set.get("kms"), "pub_auth_key"));
    assertThat(set.get("messages")).hasSize(21);
    for (JsonNode message : set.get("messages")) {
      JsonNode sign = message.at("/fields/sign");
      kms.verify(
          octets(message, "initiator_uid"),
          Arrays.copyOf(octets(message, "message"), sign.get("signed_length").asInt()),
          octets(sign, "signature"));
    }
  }
}
