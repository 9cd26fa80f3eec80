package org.segy.mikeysakke.sakke;

import java.util.Iterator;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Masks;
import org.segy.mikeysakke.math.Naf;

/**
 * The Tate-Lichtenbaum pairing of RFC 6508 3.2, by Miller's algorithm with a window. It is
 * symmetric, so the lines can always be those of the point that is used again.
 */
final class Pairing {
  private final Field f;
  private final PairingGroup group;
  private final long[][] point;
  private final long[] re;
  private final long[] im;

  private Pairing(Field field, long[][] point) {
    f = field;
    group = new PairingGroup(f);
    this.point = point;
    re = f.zero();
    im = f.zero();
  }

  /** The representation of the pairing of {x, y} with the point that has these lines. */
  static long[] of(Field f, Iterator<long[][]> lines, long[][] point) {
    return new Pairing(f, point).evaluate(lines);
  }

  private long[] evaluate(Iterator<long[][]> lines) {
    long[][][] oddFunctions = oddFunctions(lines);
    long[][] value = group.copyOf(oddFunctions[MillerLines.START / 2]);
    for (int step : MillerLines.STEPS) {
      if (step == MillerLines.DOUBLE) {
        group.twice(value);
      } else {
        long[][] function = oddFunctions[Math.abs(step) / 2];
        f.negateIf(step < 0 ? Masks.TRUE : Masks.FALSE, im, function[1]);
        group.multiply(value, function[0], im);
      }
      multiplyByLine(value, lines.next());
    }
    group.twice(value); // To the power (p + 1)/q = 4.
    group.twice(value);
    return group.represent(value);
  }

  /** The Miller functions for 1, 3, ... 15 at the point. */
  private long[][][] oddFunctions(Iterator<long[][]> lines) {
    long[][][] functions = new long[Naf.MAX_DIGIT / 2 + 1][][];
    functions[0] = group.neutral();
    for (int i = 1; i < functions.length; i++) {
      functions[i] = group.copyOf(functions[i - 1]);
      multiplyByLine(functions[i], lines.next());
      multiplyByLine(functions[i], lines.next());
    }
    return functions;
  }

  /** A line from a table has no γ, which saves a product. */
  private void multiplyByLine(long[][] value, long[][] line) {
    f.multiply(re, line[0], point[0]);
    f.add(re, re, line[1]);
    if (line.length == 2) {
      group.multiply(value, re, point[1]);
    } else {
      f.multiply(im, line[2], point[1]);
      group.multiply(value, re, im);
    }
  }
}
