package org.segy.mikeysakke.sakke;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.mikeysakke.math.Octets.assertRefused;
import static org.segy.mikeysakke.sakke.ReferenceCurve.BASE;
import static org.segy.mikeysakke.sakke.ReferenceCurve.P;
import static org.segy.mikeysakke.sakke.ReferenceCurve.Q;

import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import org.bouncycastle.math.ec.ECPoint;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.math.Comb;
import org.segy.mikeysakke.math.Field;

class SakkeGroupsTest {
  private final Random random = new Random(1024);
  private final Field f = new Field(Parameters.P);
  private final Field scalars = new Field(Parameters.Q);
  private final Edwards curve = new Edwards(f);

  @AfterEach
  void close() {
    f.close();
    scalars.close();
  }

  @Test
  void multiplesOfTheBasePointMatchTheReference() {
    for (BigInteger k : exponents()) {
      assertThat(Parameters.CURVE.encode(f, curve.toAffine(timesBase(k))))
          .isEqualTo(BASE.multiply(k).getEncoded(false));
    }
    assertThat(curve.isNeutral(timesBase(ZERO))).isTrue();
  }

  @Test
  void powersOfGMatchBigInteger() {
    PairingGroup pairings = new PairingGroup(f);
    for (BigInteger k : exponents()) {
      long[] power = pairings.represent(pairings.powerOfG(scalars, Parameters.Q.constant(k)));
      assertThat(new BigInteger(1, f.encode(power))).isEqualTo(powerOfG(k));
    }
  }

  @Test
  void pairingIsBilinearWithAndWithoutATable() {
    for (BigInteger j : exponents()) {
      BigInteger k = new BigInteger(1021, random);
      long[][] a = curve.toAffine(timesBase(j));
      long[][] b = curve.toAffine(timesBase(k));
      assertThat(new BigInteger(1, f.encode(Pairing.of(f, new MillerLines(f, a).at(b)))))
          .isEqualTo(powerOfG(j.multiply(k).mod(Q)));
      assertThat(new BigInteger(1, f.encode(Pairing.of(f, new LineTable(f, a).at(f, a)))))
          .isEqualTo(powerOfG(j.multiply(j).mod(Q)));
    }
  }

  @Test
  void anErasedTableKeepsNothingOfItsPoint() {
    long[][] a = curve.toAffine(timesBase(TWO));
    long[][] b = curve.toAffine(timesBase(BigInteger.TEN));
    List<LineTable> tables = List.of(new LineTable(f, a), new LineTable(f, b));
    tables.forEach(LineTable::erase);
    assertThat(f.encode(Pairing.of(f, tables.get(0).at(f, a))))
        .isEqualTo(f.encode(Pairing.of(f, tables.get(1).at(f, a))));
  }

  @Test
  void subgroupAdmitsOneCosetOfFour() throws MikeySakkeException {
    ECPoint step = BASE.multiply(new BigInteger(1021, random));
    ECPoint point = step;
    for (int i = 0; i < 60; i++) {
      Subgroup.decode(f, point.getEncoded(false), "a point");
      for (ECPoint small : ReferenceCurve.smallPoints()) {
        byte[] mixed = point.add(small).getEncoded(false);
        assertRefused(Defect.SMALL_ORDER, () -> Subgroup.decode(f, mixed, "a point"));
      }
      point = point.add(step);
    }
  }

  private List<BigInteger> exponents() {
    return List.of(
        ONE,
        TWO,
        Q.subtract(ONE),
        Q.shiftRight(1),
        TWO.pow(1021).subtract(ONE),
        new BigInteger(1021, random),
        new BigInteger(1021, random));
  }

  private long[][] timesBase(BigInteger k) {
    return Comb.sum(curve, Edwards.base().times(scalars, Parameters.Q.constant(k)));
  }

  private static BigInteger powerOfG(BigInteger k) {
    BigInteger a = ONE;
    BigInteger b = ZERO;
    for (int bit = k.bitLength() - 1; bit >= 0; bit--) {
      BigInteger re = a.pow(2).subtract(b.pow(2));
      BigInteger im = a.multiply(b).shiftLeft(1);
      BigInteger t = k.testBit(bit) ? Parameters.G : ZERO;
      a = re.subtract(im.multiply(t)).mod(P);
      b = im.add(re.multiply(t)).mod(P);
    }
    return b.multiply(a.modInverse(P)).mod(P);
  }
}
