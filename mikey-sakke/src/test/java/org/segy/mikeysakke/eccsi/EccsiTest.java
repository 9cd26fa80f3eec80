package org.segy.mikeysakke.eccsi;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.segy.mikeysakke.math.Octets.assertRefused;
import static org.segy.mikeysakke.math.Octets.flipped;
import static org.segy.mikeysakke.math.Octets.identity;
import static org.segy.mikeysakke.math.Octets.octets;
import static org.segy.mikeysakke.math.Octets.secret;

import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.util.test.FixedSecureRandom;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Masks;

class EccsiTest {
  private static final ECPoint G = CustomNamedCurves.getByName("secp256r1").getG();
  private static final BigInteger Q = P256.Q.value();

  private final Random random = new Random(129);
  private final EccsiMasterKey master = EccsiMasterKey.fromSeed(secret(random, 64));
  private final EccsiPublicKey kms = master.publicKey();
  private final byte[] identity = identity(random);
  private final EccsiSigningKey key = master.issue(identity, secret(random, 64), kms);
  private final byte[] message = octets(random, 500);
  private final byte[] signature = key.sign(message, new SecureRandom());

  @Test
  void masterSecretIsOnePlusTheSeedModuloQMinusOne() {
    byte[] seed = octets(random, 64);
    BigInteger ksak = new BigInteger(1, seed).mod(Q.subtract(ONE)).add(ONE);
    assertThat(EccsiMasterKey.fromSeed(Secret.copyOf(seed)).publicKey().encoded())
        .isEqualTo(G.multiply(ksak).getEncoded(false));
  }

  /** These scalars meet every special case: equal, opposite and neutral points. */
  @Test
  void groupLawMatchesBouncyCastle() throws MikeySakkeException {
    List<BigInteger> edges =
        List.of(ZERO, ONE, TWO, Q.subtract(ONE), Q.subtract(TWO), new BigInteger(255, random));
    try (Field f = new Field(P256.P);
        Field scalars = new Field(P256.Q)) {
      P256 curve = new P256(f);
      long[][] g = P256.CURVE.decode(f, G.getEncoded(false), "G");
      for (BigInteger j : edges) {
        for (BigInteger k : edges) {
          long[][] sum = curve.publicSum(j, g, k, g);
          assertSame(curve, sum, G.multiply(j.add(k)));
          curve.add(sum, curve.timesBase(scalars, P256.Q.constant(k)), Masks.TRUE);
          assertSame(curve, sum, G.multiply(j));
        }
      }
    }
  }

  @Test
  void aStuckGeneratorNeverRepeatsJForAnotherMessage() throws MikeySakkeException {
    byte[] first = key.sign(message, new FixedSecureRandom(new byte[32]));
    byte[] second = key.sign(flipped(message, 0), new FixedSecureRandom(new byte[32]));
    kms.verify(identity, message, first);
    assertThat(Arrays.copyOf(first, 32))
        .isNotEqualTo(Arrays.copyOf(second, 32))
        .isNotEqualTo(Arrays.copyOf(signature, 32));
  }

  @Test
  void refusesWhatWasNotSigned() throws MikeySakkeException {
    kms.verify(identity, message, signature);
    EccsiPublicKey other = EccsiMasterKey.fromSeed(secret(random, 64)).publicKey();
    assertRefused(Defect.BAD_SIGNATURE, () -> other.verify(identity, message, signature));
    assertRefused(Defect.BAD_SIGNATURE, () -> kms.verify(flipped(identity, 3), message, signature));
    assertRefused(Defect.BAD_SIGNATURE, () -> kms.verify(identity, new byte[0], signature));
    for (int i = 0; i < 64; i++) {
      assertVerifyRefuses(Defect.BAD_SIGNATURE, flipped(signature, i));
    }
    assertVerifyRefuses(Defect.BAD_SIGNATURE, with(64, G.getEncoded(false)));
  }

  @Test
  void refusesDegenerateRAndS() {
    for (BigInteger r : List.of(ZERO, Q, P256.P.value())) {
      for (BigInteger s : List.of(ZERO, ONE, Q)) {
        assertVerifyRefuses(Defect.BAD_SIGNATURE, with(0, octets(r.shiftLeft(256).add(s), 64)));
      }
    }
    assertVerifyRefuses(Defect.BAD_SIGNATURE, with(32, new byte[32]));
  }

  @Test
  void refusesBadPointsAndLengths() {
    assertVerifyRefuses(Defect.OFF_CURVE, flipped(signature, 128));
    assertVerifyRefuses(Defect.OFF_CURVE, with(65, new byte[64]));
    assertVerifyRefuses(Defect.MALFORMED, flipped(signature, 64));
    assertVerifyRefuses(Defect.MALFORMED, Arrays.copyOf(signature, 128));
    assertVerifyRefuses(Defect.MALFORMED, Arrays.copyOf(signature, 130));
    assertRefused(Defect.OFF_CURVE, () -> EccsiPublicKey.decode(flipped(kms.encoded(), 7)));
    assertRefused(Defect.MALFORMED, () -> EccsiPublicKey.decode(G.getEncoded(true)));
  }

  @Test
  void refusesKeysThatAreNotTheIdentitys() {
    byte[] ssk = octets(key.ssk());
    assertBadKey(ssk, key.pvt(), flipped(identity, 3));
    assertBadKey(flipped(ssk, 31), key.pvt(), identity);
    assertBadKey(octets(Q.subtract(new BigInteger(1, ssk)), 32), key.pvt(), identity);
    assertBadKey(new byte[32], key.pvt(), identity);
    assertBadKey(new byte[33], key.pvt(), identity);
    assertBadKey(ssk, flipped(key.pvt(), 7), identity);
  }

  @Test
  void rejectsMisuse() {
    for (Secret ksak : List.of(secret(ZERO, 32), secret(Q, 32), secret(ONE, 33))) {
      assertThatIllegalArgumentException().isThrownBy(() -> EccsiMasterKey.decode(ksak));
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> master.issue(identity, secret(random, 32), kms));
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> EccsiMasterKey.decode(secret(ONE, 1)).issue(identity, secret(random, 64), kms));
    key.close();
    master.close();
    assertThatIllegalStateException().isThrownBy(() -> key.sign(message, new SecureRandom()));
    assertThatIllegalStateException().isThrownBy(master::publicKey);
  }

  private static void assertSame(P256 curve, long[][] point, ECPoint expected) {
    assertThat(curve.isNeutral(point)).isEqualTo(expected.isInfinity());
    if (!expected.isInfinity()) {
      assertThat(P256.CURVE.encode(curve.field(), curve.toAffine(point)))
          .isEqualTo(expected.getEncoded(false));
    }
  }

  private byte[] with(int offset, byte[] octets) {
    byte[] changed = signature.clone();
    System.arraycopy(octets, 0, changed, offset, octets.length);
    return changed;
  }

  private void assertVerifyRefuses(Defect defect, byte[] bad) {
    assertRefused(defect, () -> kms.verify(identity, message, bad));
  }

  private void assertBadKey(byte[] ssk, byte[] pvt, byte[] id) {
    assertRefused(Defect.BAD_KEY, () -> EccsiSigningKey.decode(Secret.copyOf(ssk), pvt, id, kms));
  }
}
