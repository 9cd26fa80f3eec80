package org.segy.mikeysakke.sakke;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Masks;
import org.segy.mikeysakke.math.Naf;

/**
 * The tangents and chords met in multiplying a point S by q - 1: the half of a {@link Pairing} that
 * depends on S alone. Their order is fixed, so S may be secret.
 *
 * <p>The opening lines count from S to 15S. The rest follow {@link #STEPS}. A line {α, β, γ} has
 * the value αx + β + iγy at the image (-x, iy) of a point, and is overwritten by the next.
 *
 * <p>The running point is (X/Z, Y/Z²), as in Costello, Lange and Naehrig, "Faster pairing
 * computations on curves with high-degree twists" (2010).
 */
final class MillerLines {
  static final int DOUBLE = 0;

  /** The multiple of S that the steps start from. */
  static final int START;

  /** Each is {@link #DOUBLE}, or an odd multiple of S to add. */
  static final int[] STEPS;

  static {
    BigInteger length = Parameters.Q.value().subtract(BigInteger.ONE);
    int[] digits = Naf.digits(length, length.bitLength());
    int top = IntStream.range(0, digits.length).filter(i -> digits[i] != 0).max().orElseThrow();
    START = digits[top];
    STEPS =
        IntStream.iterate(top - 1, i -> i >= 0, i -> i - 1)
            .flatMap(i -> digits[i] == 0 ? IntStream.of(DOUBLE) : IntStream.of(DOUBLE, digits[i]))
            .toArray();
  }

  private final Field f;
  private final long[] x;
  private final long[] y;
  private final long[] z;
  private final long[] a;
  private final long[] b;
  private final long[] c;
  private final long[] d;
  private final long[] alpha;
  private final long[] beta;
  private final long[] gamma;
  private final long[][] line;

  /** S, 3S, ... 15S, as {x, y}. */
  private final List<long[][]> oddMultiples = new ArrayList<>();

  private final List<long[][]> opening = new ArrayList<>();
  private int served;

  MillerLines(Field field, long[][] s) {
    f = field;
    x = f.copyOf(s[0]);
    y = f.copyOf(s[1]);
    z = f.one();
    a = f.zero();
    b = f.zero();
    c = f.zero();
    d = f.zero();
    alpha = f.zero();
    beta = f.zero();
    gamma = f.zero();
    line = new long[][] {alpha, beta, gamma};
    open(s);
    f.set(x, oddMultiples.get(START / 2)[0]);
    f.set(y, oddMultiples.get(START / 2)[1]);
    f.set(z, f.one());
  }

  private void open(long[][] s) {
    oddMultiples.add(s);
    for (int multiple = 2; multiple <= Naf.MAX_DIGIT; multiple++) {
      if (multiple == 2) {
        tangent();
      } else {
        chord(1);
      }
      opening.add(new long[][] {f.copyOf(alpha), f.copyOf(beta), f.copyOf(gamma)});
      if (multiple % 2 == 1) {
        oddMultiples.add(affine());
      }
    }
  }

  /** For one pairing with {x, y}. It uses up the lines. */
  Pairing.Lines at(long[][] point) {
    PairingGroup group = new PairingGroup(f);
    long[] re = f.zero();
    long[] im = f.zero();
    return value -> {
      long[][] next = next();
      f.multiply(re, next[0], point[0]);
      f.add(re, re, next[1]);
      f.multiply(im, next[2], point[1]);
      group.multiply(value, re, im);
    };
  }

  boolean hasNext() {
    return served < opening.size() + STEPS.length;
  }

  long[][] next() {
    int step = served++ - opening.size();
    if (step < 0) {
      return opening.get(step + opening.size());
    }
    if (STEPS[step] == DOUBLE) {
      tangent();
    } else {
      chord(STEPS[step]);
    }
    return line;
  }

  /** After the last line: the mask of whether [q - 1]S came to -S, so that S has order q. */
  long hadOrderQ() {
    long[][] end = affine();
    long[][] s = oddMultiples.get(0);
    f.add(a, end[1], s[1]);
    return ~f.isZero(z) & f.areEqual(end[0], s[0]) & f.isZero(a);
  }

  private void tangent() {
    f.square(a, x);
    f.square(b, z);
    f.combine(c, a, b, 3); // X² + 3Z²
    f.combine(a, a, b, -3); // X² - 3Z²
    f.combine(b, c, a, 2); // 3X² - 3Z²
    f.add(d, y, y);
    f.multiply(alpha, b, z);
    f.multiply(beta, c, x);
    f.multiply(gamma, d, z);

    f.square(x, c);
    f.square(z, d);
    f.square(a, a);
    f.add(a, a, a);
    f.subtract(a, a, x);
    f.multiply(y, c, d);
    f.multiply(y, y, a);
  }

  /** Adds (x2, y2) = [digit]S, along the line of slope α/γ. */
  private void chord(int digit) {
    long[] x2 = oddMultiples.get(Math.abs(digit) / 2)[0];
    long[] y2 = d;
    f.negateIf(Masks.isNegative(digit), y2, oddMultiples.get(Math.abs(digit) / 2)[1]);
    f.square(a, z);
    f.multiply(a, a, y2);
    f.subtract(alpha, a, y);
    f.multiply(a, x2, z);
    f.subtract(b, a, x);
    f.multiply(gamma, b, z);
    f.multiply(beta, alpha, x2);
    f.multiply(c, gamma, y2);
    f.subtract(beta, beta, c);

    f.add(a, a, x); // X' = α² - (x2 Z + X)(x2 Z - X)γ, over Z' = γ².
    f.multiply(a, a, b);
    f.multiply(a, a, gamma);
    f.square(x, alpha);
    f.subtract(x, x, a);
    f.square(z, gamma);
    f.multiply(a, beta, z); // Y' = (βZ' - αX')γ.
    f.multiply(b, alpha, x);
    f.subtract(a, a, b);
    f.multiply(y, a, gamma);
  }

  private long[][] affine() {
    long[][] point = {f.zero(), f.zero()};
    f.invert(a, z);
    f.multiply(point[0], x, a);
    f.square(a, a);
    f.multiply(point[1], y, a);
    return point;
  }
}
