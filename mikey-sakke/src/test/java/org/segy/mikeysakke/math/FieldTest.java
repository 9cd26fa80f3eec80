package org.segy.mikeysakke.math;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.segy.mikeysakke.math.Octets.octets;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.params.SAKKEPublicKeyParameters;
import org.bouncycastle.math.ec.ECCurve;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

@ParameterizedClass(name = "modulus {index}")
@MethodSource("primes")
class FieldTest {
  private final Random random = new Random(58);
  private final BigInteger m;
  private final Modulus modulus;
  private final Field f;

  FieldTest(BigInteger m) {
    this.m = m;
    modulus = new Modulus(m);
    f = new Field(modulus);
  }

  /** The four in use, and one whose limbs are nearly all ones, to fill the columns. */
  static Stream<BigInteger> primes() {
    SAKKEPublicKeyParameters sakke = new SAKKEPublicKeyParameters(ONE, null);
    ECCurve p256 = CustomNamedCurves.getByName("secp256r1").getCurve();
    return Stream.of(
        sakke.getPrime(),
        sakke.getQ(),
        p256.getField().getCharacteristic(),
        p256.getOrder(),
        TWO.pow(1024).subtract(BigInteger.valueOf(105)));
  }

  @AfterEach
  void close() {
    f.close();
  }

  @Test
  void arithmeticMatchesBigInteger() {
    long[] out = f.zero();
    for (BigInteger a : samples()) {
      for (BigInteger b : samples()) {
        f.multiply(out, element(a), element(b));
        assertThat(value(out)).isEqualTo(a.multiply(b).mod(m));
        f.add(out, element(a), element(b));
        assertThat(value(out)).isEqualTo(a.add(b).mod(m));
        f.subtract(out, element(a), element(b));
        assertThat(value(out)).isEqualTo(a.subtract(b).mod(m));
        assertThat(f.areEqual(element(a), element(b))).isEqualTo(mask(a.equals(b)));
      }
    }
  }

  @Test
  void productsOfTheHeaviestOperandsAreRightAndOfWeightOne() {
    BigInteger limit = m.multiply(BigInteger.valueOf(2 * Field.MAX_WEIGHT)).subtract(ONE);
    BigInteger offset = m.shiftLeft(Modulus.SLACK_BITS);
    List<BigInteger> operands =
        new ArrayList<>(List.of(limit, limit.negate(), ZERO, m, m.negate()));
    // Once offset, these have limbs that are all ones, or runs of ones and zeros.
    operands.add(TWO.pow(offset.bitLength()).subtract(ONE).subtract(offset));
    for (int i = 0; i < 40; i++) {
      operands.add(runsOfOnes(offset.bitLength()).subtract(offset));
    }
    BigInteger inverseOfR = TWO.pow(modulus.size * Limbs.BITS).modInverse(m);
    long[] out = f.zero();
    for (BigInteger a : operands) {
      for (BigInteger b : operands) {
        f.multiply(out, signedLimbs(a), signedLimbs(b));
        assertThat(integer(out)).isNotNegative().isLessThan(m.shiftLeft(1));
        assertThat(integer(out).mod(m)).isEqualTo(a.multiply(b).multiply(inverseOfR).mod(m));
      }
    }
  }

  @Test
  void longChainsOfLazySumsStayRight() {
    for (int k : new int[] {-16, -1, 1, 16}) {
      long[] term = signedLimbs(m.shiftLeft(1).subtract(ONE));
      long[] sum = f.zero();
      int count = Field.MAX_WEIGHT / Math.abs(k);
      for (int i = 0; i < count; i++) {
        f.combine(sum, sum, term, k);
      }
      BigInteger expected = value(term).multiply(BigInteger.valueOf((long) k * count));
      assertThat(value(sum)).isEqualTo(expected.mod(m));
      f.negateIf(Masks.TRUE, sum, sum);
      assertThat(value(sum)).isEqualTo(expected.negate().mod(m));
    }
  }

  @Test
  void everyMultipleOfTheModulusIsZero() {
    for (int k = -255; k <= 255; k++) {
      BigInteger multiple = m.multiply(BigInteger.valueOf(k));
      assertThat(f.isZero(signedLimbs(multiple))).isEqualTo(Masks.TRUE);
      assertThat(f.isZero(signedLimbs(multiple.add(ONE)))).isEqualTo(Masks.FALSE);
    }
  }

  @Test
  void inversesMatchBigInteger() {
    List<BigInteger> values = samples();
    BigInteger inverseOfR = TWO.pow(modulus.size * Limbs.BITS).modInverse(m);
    for (int bit = 0; bit < m.bitLength(); bit += 3) {
      values.addAll(List.of(TWO.pow(bit), TWO.pow(bit).multiply(inverseOfR).mod(m)));
      values.add(new BigInteger(m.bitLength(), random).mod(m));
    }
    for (BigInteger a : values) {
      long[] x = element(a);
      f.invert(x, x);
      assertThat(value(x)).isEqualTo(a.signum() == 0 ? ZERO : a.modInverse(m));
    }

    values.removeIf(ZERO::equals);
    List<long[]> all = values.stream().map(this::element).toList();
    f.invertAll(all);
    assertThat(all.stream().map(this::value))
        .containsExactlyElementsOf(values.stream().map(a -> a.modInverse(m)).toList());
  }

  @Test
  void decodingReducesAndTheRangeTestDoesNot() {
    int length = modulus.octets();
    BigInteger largest = TWO.pow(8 * length).subtract(ONE);
    for (BigInteger a : List.of(ZERO, ONE, TWO, m.subtract(ONE), m, m.add(ONE), largest)) {
      assertThat(value(f.decode(octets(a, length)))).isEqualTo(a.mod(m));
      assertThat(f.isInRange(2, octets(a, length), 0, length))
          .isEqualTo(mask(a.compareTo(TWO) >= 0 && a.compareTo(m) < 0));
    }
    assertThatIllegalArgumentException().isThrownBy(() -> f.decode(new byte[length + 1]));
  }

  @Test
  void seedsAreReducedByOddAndEvenRanges() {
    for (int least = 1; least <= 2; least++) {
      BigInteger floor = BigInteger.valueOf(least);
      BigInteger range = m.subtract(floor);
      for (BigInteger seed :
          List.of(
              ZERO, range.subtract(ONE), range, runsOfOnes(1280), new BigInteger(1280, random))) {
        assertThat(value(f.fromSeed(octets(seed, 160), least)))
            .isEqualTo(seed.mod(range).add(floor));
      }
    }
  }

  @Test
  void closingErasesEveryElement() {
    long[] a = element(m.subtract(TWO));
    long[] b = f.copyOf(a);
    f.close();
    assertThat(a).containsOnly(0);
    assertThat(b).containsOnly(0);
  }

  private List<BigInteger> samples() {
    List<BigInteger> samples =
        new ArrayList<>(List.of(ZERO, ONE, TWO, m.subtract(ONE), m.subtract(TWO), m.shiftRight(1)));
    for (int i = 0; i < 15; i++) {
      samples.add(runsOfOnes(m.bitLength()).mod(m));
      samples.add(new BigInteger(m.bitLength(), random).mod(m));
    }
    return samples;
  }

  /** Long runs of equal bits, which carry much further than random ones. */
  private BigInteger runsOfOnes(int bits) {
    BigInteger value = ZERO;
    for (int end = bits; end > 0; end -= 1 + random.nextInt(200)) {
      value = value.xor(TWO.pow(end).subtract(ONE));
    }
    return value;
  }

  private long[] element(BigInteger a) {
    return f.decode(octets(a, modulus.octets()));
  }

  private BigInteger value(long[] element) {
    return new BigInteger(1, f.encode(element));
  }

  private long[] signedLimbs(BigInteger a) {
    long[] limbs = new long[modulus.size];
    Arrays.setAll(limbs, i -> a.shiftRight(i * Limbs.BITS).longValue() & Limbs.MASK);
    limbs[limbs.length - 1] = a.shiftRight((limbs.length - 1) * Limbs.BITS).longValueExact();
    return limbs;
  }

  private static BigInteger integer(long[] limbs) {
    BigInteger sum = ZERO;
    for (int i = 0; i < limbs.length; i++) {
      sum = sum.add(BigInteger.valueOf(limbs[i]).shiftLeft(i * Limbs.BITS));
    }
    return sum;
  }

  private static long mask(boolean truth) {
    return truth ? Masks.TRUE : Masks.FALSE;
  }
}
