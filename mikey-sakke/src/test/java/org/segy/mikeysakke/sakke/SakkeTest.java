package org.segy.mikeysakke.sakke;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.segy.mikeysakke.math.Octets.assertRefused;
import static org.segy.mikeysakke.math.Octets.flipped;
import static org.segy.mikeysakke.math.Octets.identity;
import static org.segy.mikeysakke.math.Octets.keySets;
import static org.segy.mikeysakke.math.Octets.octets;
import static org.segy.mikeysakke.math.Octets.secret;
import static org.segy.mikeysakke.sakke.LeadingZeros.KEPT;
import static org.segy.mikeysakke.sakke.LeadingZeros.MAY_BE_STRIPPED;
import static org.segy.mikeysakke.sakke.ReferenceCurve.P;
import static org.segy.mikeysakke.sakke.ReferenceCurve.Q;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.bouncycastle.math.ec.ECPoint;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.math.Field;

class SakkeTest {
  private final Random random = new Random(273);
  private final SakkeMasterKey master = SakkeMasterKey.fromSeed(secret(random, 160));
  private final SakkePublicKey kms = master.publicKey();
  private final byte[] identity = identity(random);
  private final SakkeReceiverKey key = master.issue(identity, kms);
  private final Secret ssv = secret(random, 16);
  private final byte[] data = kms.encapsulate(identity, ssv);

  @Test
  void masterSecretIsTwoPlusTheSeedModuloQMinusTwo() {
    byte[] seed = octets(random, 160);
    BigInteger z = new BigInteger(1, seed).mod(Q.subtract(TWO)).add(TWO);
    assertThat(SakkeMasterKey.fromSeed(Secret.copyOf(seed)).publicKey().encoded())
        .isEqualTo(ReferenceCurve.BASE.multiply(z).getEncoded(false));
  }

  @Test
  void theLadderAgreesWithTheCombEvenAtTheEndsOfItsRange() {
    for (BigInteger k : List.of(ZERO, ONE, TWO, Q.subtract(ONE), new BigInteger(1021, random))) {
      try (Field f = new Field(Parameters.P);
          Field scalars = new Field(Parameters.Q)) {
        PairingGroup group = new PairingGroup(f);
        long[] exponent = scalars.decode(octets(k, 128));
        assertThat(f.encode(group.power(Parameters.P.constant(Parameters.G), scalars, exponent)))
            .isEqualTo(f.encode(group.represent(group.powerOfG(scalars, exponent))));
      }
    }
  }

  @Test
  void fanOutMatchesSingleEncapsulations() {
    List<byte[]> members = Stream.generate(() -> identity(random)).limit(35).toList();
    assertThat(kms.encapsulateAll(members, ssv))
        .containsExactlyElementsOf(members.stream().map(id -> kms.encapsulate(id, ssv)).toList());
    assertThat(kms.encapsulateAll(List.of(), ssv)).isEmpty();
  }

  @Test
  void identitiesMayHaveAnyLength() throws MikeySakkeException {
    for (byte[] id : List.of(new byte[0], new byte[32], octets(random, 300))) {
      SakkeReceiverKey issued = SakkeReceiverKey.decode(master.issue(id, kms).encoded(), id, kms);
      assertThat(issued.decapsulate(kms.encapsulate(id, ssv), KEPT).sameAs(ssv)).isTrue();
    }
  }

  @Test
  void strippedZerosOpenOnlyWhenAllowed() throws MikeySakkeException {
    JsonNode set = keySets().get(0);
    SakkeMasterKey theirs = SakkeMasterKey.decode(secret(set.get("kms"), "z"));
    List<Defect> strictly = new ArrayList<>();
    for (JsonNode message : set.get("messages")) {
      SakkeReceiverKey rsk = theirs.issue(octets(message, "responder_uid"), theirs.publicKey());
      byte[] sent = octets(message.at("/fields/sakke"), "data");
      assertThat(octets(rsk.decapsulate(sent, MAY_BE_STRIPPED)))
          .isEqualTo(
              octets(theirs.decapsulate(octets(message, "responder_uid"), sent, MAY_BE_STRIPPED)))
          .isEqualTo(octets(message, "key"));
      try {
        assertThat(octets(rsk.decapsulate(sent, KEPT))).isEqualTo(octets(message, "key"));
      } catch (MikeySakkeException e) {
        assertThat(message.get("name").asText()).endsWith("-stripped");
        strictly.add(e.defect());
      }
    }
    assertThat(strictly).containsExactlyInAnyOrder(Defect.BAD_ENCAPSULATION, Defect.MALFORMED);
  }

  @Test
  void everyLeadingZeroOfGToTheRIsStripped() {
    for (int zeros = 0; zeros <= 4; zeros++) {
      byte[] w = octets(random, 128);
      Arrays.fill(w, 0, zeros, (byte) 0);
      w[zeros] = 1;
      w[zeros + 1] = 0;
      assertThat(Hashes.maskStripped(new byte[16], w))
          .isEqualTo(Hashes.mask(new byte[16], Arrays.copyOfRange(w, zeros, 128)));
    }
  }

  @Test
  void refusesDataForAnotherOrAltered() {
    SakkePublicKey other = SakkeMasterKey.fromSeed(secret(random, 160)).publicKey();
    ECPoint r = ReferenceCurve.decode(data);
    for (LeadingZeros zeros : LeadingZeros.values()) {
      for (byte[] bad :
          List.of(
              kms.encapsulate(flipped(identity, 5), ssv),
              other.encapsulate(identity, ssv),
              flipped(data, 272),
              withPoint(r.negate()),
              withPoint(r.twice()))) {
        assertBothRefuse(Defect.BAD_ENCAPSULATION, bad, zeros);
      }
    }
  }

  @Test
  void refusesSmallOrderComponentsEverywhere() {
    for (ECPoint small : ReferenceCurve.smallPoints()) {
      for (ECPoint r : List.of(small, small.add(ReferenceCurve.decode(data)))) {
        assertBothRefuse(Defect.SMALL_ORDER, withPoint(r), KEPT);
        assertRefused(Defect.SMALL_ORDER, () -> SakkePublicKey.decode(r.getEncoded(false)));
      }
      for (ECPoint rsk : List.of(small, small.add(ReferenceCurve.decode(octets(key.encoded()))))) {
        assertBadKey(rsk.getEncoded(false), identity, kms);
      }
    }
  }

  @Test
  void refusesPointsOffTheCurve() {
    assertBothRefuse(Defect.OFF_CURVE, flipped(data, 200), KEPT);
    assertRefused(Defect.OFF_CURVE, () -> SakkePublicKey.decode(flipped(kms.encoded(), 9)));

    byte[] unreduced = ReferenceCurve.BASE.getEncoded(false);
    System.arraycopy(octets(Parameters.BASE_Y.add(P), 128), 0, unreduced, 129, 128);
    assertRefused(Defect.OFF_CURVE, () -> SakkePublicKey.decode(unreduced));
  }

  @Test
  void refusesMalformedEncodings() {
    for (int length : new int[] {0, 257, 271, 274}) {
      assertBothRefuse(Defect.MALFORMED, Arrays.copyOf(data, length), MAY_BE_STRIPPED);
    }
    assertBothRefuse(Defect.MALFORMED, flipped(data, 0), KEPT);
    assertRefused(Defect.MALFORMED, () -> SakkePublicKey.decode(new byte[0]));
  }

  @Test
  void refusesKeysThatAreNotTheIdentitys() {
    byte[] rsk = octets(key.encoded());
    assertBadKey(rsk, flipped(identity, 5), kms);
    assertBadKey(rsk, identity, SakkeMasterKey.decode(secret(TWO, 1)).publicKey());
    assertBadKey(ReferenceCurve.decode(rsk).negate().getEncoded(false), identity, kms);
    assertBadKey(flipped(rsk, 100), identity, kms);
    assertBadKey(Arrays.copyOf(rsk, 256), identity, kms);
  }

  @Test
  void theIdentityThatCancelsZHasNoKey() {
    SakkeMasterKey two = SakkeMasterKey.decode(secret(TWO, 128));
    byte[] minusTwo = octets(Q.subtract(TWO), 128);
    assertThatIllegalArgumentException().isThrownBy(() -> two.issue(minusTwo, two.publicKey()));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> two.publicKey().encapsulateAll(List.of(identity, minusTwo), ssv));
    assertBadKey(octets(key.encoded()), minusTwo, two.publicKey());
  }

  @Test
  void rejectsMisuse() {
    for (Secret z :
        List.of(secret(ZERO, 128), secret(ONE, 128), secret(Q, 128), secret(TWO, 129))) {
      assertThatIllegalArgumentException().isThrownBy(() -> SakkeMasterKey.decode(z));
    }
    assertThatIllegalArgumentException().isThrownBy(() -> SakkeMasterKey.fromSeed(ssv));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> kms.encapsulate(identity, secret(random, 32)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SakkeMasterKey.decode(secret(TWO, 1)).issue(identity, kms));
  }

  @Test
  void tablesAreBoundedAndComeBackOnClose() throws MikeySakkeException {
    kms.lineTables.acquireUninterruptibly(SakkePublicKey.LINE_TABLES - 1);
    SakkeReceiverKey second = master.issue(identity, kms);
    open(key, SecretPoint.USES_BEFORE_TABLE);
    assertThat(kms.lineTables.availablePermits()).isOne();
    open(key, 1);
    open(second, SecretPoint.USES_BEFORE_TABLE + 1);
    assertThat(kms.lineTables.availablePermits()).isZero();

    key.close();
    key.close();
    assertThat(kms.lineTables.availablePermits()).isOne();
    open(second, 1);
    assertThat(kms.lineTables.availablePermits()).isZero();
  }

  @Test
  void usesThatRaceWithCloseSucceedOrFailCleanly() throws Exception {
    CountDownLatch opened = new CountDownLatch(8);
    List<FutureTask<Void>> users = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      users.add(new FutureTask<>(() -> openUntilErased(opened), null));
      new Thread(users.get(i)).start();
    }
    boolean busy = opened.await(1, TimeUnit.MINUTES);
    key.close();
    for (FutureTask<Void> user : users) {
      user.get(1, TimeUnit.MINUTES);
    }
    assertThat(busy).isTrue();
    assertThat(kms.lineTables.availablePermits()).isEqualTo(SakkePublicKey.LINE_TABLES);
    assertThatIllegalStateException().isThrownBy(key::encoded);
    master.close();
    assertThatIllegalStateException().isThrownBy(() -> master.issue(identity, kms));
  }

  private void openUntilErased(CountDownLatch opened) {
    assertThatIllegalStateException()
        .isThrownBy(
            () -> {
              while (true) {
                open(key, 1);
                opened.countDown();
              }
            });
  }

  private void open(SakkeReceiverKey receiver, int times) throws MikeySakkeException {
    for (int i = 0; i < times; i++) {
      assertThat(receiver.decapsulate(data, KEPT).sameAs(ssv)).isTrue();
    }
  }

  private void assertBothRefuse(Defect defect, byte[] bad, LeadingZeros zeros) {
    assertRefused(defect, () -> key.decapsulate(bad, zeros));
    assertRefused(defect, () -> master.decapsulate(identity, bad, zeros));
  }

  private byte[] withPoint(ECPoint r) {
    byte[] changed = data.clone();
    System.arraycopy(r.getEncoded(false), 0, changed, 0, 257);
    return changed;
  }

  private static void assertBadKey(byte[] rsk, byte[] identity, SakkePublicKey kms) {
    assertRefused(Defect.BAD_KEY, () -> SakkeReceiverKey.decode(Secret.copyOf(rsk), identity, kms));
  }
}
