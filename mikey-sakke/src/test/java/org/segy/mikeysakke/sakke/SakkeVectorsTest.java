package org.segy.mikeysakke.sakke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.mikeysakke.math.Octets.keySets;
import static org.segy.mikeysakke.math.Octets.octets;
import static org.segy.mikeysakke.math.Octets.rfc;
import static org.segy.mikeysakke.math.Octets.secret;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigInteger;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.math.Field;

class SakkeVectorsTest {
  private final JsonNode example = rfc("sakke");
  private final byte[] identity = octets(example, "id");

  @Test
  void parametersAreThoseOfRfc6509() {
    JsonNode set = rfc("parameter_set_1");
    assertThat(Parameters.P.value()).isEqualTo(new BigInteger(1, octets(set, "p")));
    assertThat(Parameters.Q.value()).isEqualTo(new BigInteger(1, octets(set, "q")));
    try (Field f = new Field(Parameters.P)) {
      long[][] base = {f.decode(octets(set, "px")), f.decode(octets(set, "py"))};
      assertThat(f.encode(Pairing.of(f, new MillerLines(f, base).at(base))))
          .isEqualTo(octets(set, "g"));
    }
  }

  @Test
  void rfc6508Example() throws MikeySakkeException {
    SakkeMasterKey master = SakkeMasterKey.decode(secret(example, "z"));
    SakkePublicKey kms = SakkePublicKey.decode(octets(example, "z_point"));
    assertThat(master.publicKey()).isEqualTo(kms).hasSameHashCodeAs(kms);
    assertThat(octets(master.issue(identity, kms).encoded())).isEqualTo(octets(example, "rsk"));

    byte[] data = octets(example, "encapsulated_data");
    assertThat(kms.encapsulate(identity, secret(example, "ssv"))).isEqualTo(data);
    SakkeReceiverKey key = SakkeReceiverKey.decode(secret(example, "rsk"), identity, kms);
    for (int use = 0; use < SecretPoint.USES_BEFORE_TABLE + 2; use++) {
      assertThat(octets(key.decapsulate(data, LeadingZeros.KEPT)))
          .isEqualTo(octets(example, "ssv"));
    }
  }

  @Test
  void rfc6508Intermediates() throws MikeySakkeException {
    try (Field f = new Field(Parameters.P);
        Field scalars = new Field(Parameters.Q)) {
      long[] r = Hashes.exponent(scalars, octets(example, "ssv"), identity);
      assertThat(scalars.encode(r)).isEqualTo(octets(example, "r"));
      PairingGroup pairings = new PairingGroup(f);
      byte[] w = octets(example, "g_pow_r");
      assertThat(f.encode(pairings.represent(pairings.powerOfG(scalars, r)))).isEqualTo(w);
      assertThat(Hashes.mask(new byte[16], w)).isEqualTo(octets(example, "mask"));

      long[][] rsk = Subgroup.decode(f, octets(example, "rsk"), "RSK");
      long[][] point = Subgroup.decode(f, octets(example, "r_point"), "R");
      assertThat(f.encode(Pairing.of(f, new MillerLines(f, rsk).at(point)))).isEqualTo(w);
      assertThat(f.encode(Pairing.of(f, new LineTable(f, point).at(f, rsk)))).isEqualTo(w);
    }
  }

  @Test
  void keysIssuedByOthersValidate() throws MikeySakkeException {
    int validated = 0;
    for (JsonNode set : keySets()) {
      SakkePublicKey kms = SakkePublicKey.decode(octets(set.get("kms"), "pub_enc_key"));
      for (JsonNode user : set.get("users")) {
        if (user.hasNonNull("rsk")) {
          SakkeReceiverKey key =
              SakkeReceiverKey.decode(secret(user, "rsk"), octets(user, "uid"), kms);
          assertThat(octets(key.encoded())).isEqualTo(octets(user, "rsk"));
          validated++;
        }
      }
    }
    assertThat(validated).isGreaterThanOrEqualTo(14);
  }

  @Test
  void issuesTheKeysThatWolfSslDid() {
    JsonNode set = keySets().get(0);
    SakkeMasterKey master = SakkeMasterKey.decode(secret(set.get("kms"), "z"));
    SakkePublicKey kms = master.publicKey();
    assertThat(kms.encoded()).isEqualTo(octets(set.get("kms"), "pub_enc_key"));
    assertThat(set.get("users"))
        .hasSize(8)
        .allSatisfy(
            user ->
                assertThat(octets(master.issue(octets(user, "uid"), kms).encoded()))
                    .isEqualTo(octets(user, "rsk")));
  }
}
