package org.segy.mikeysakke.sakke;

import java.util.ArrayList;
import java.util.List;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Masks;
import org.segy.mikeysakke.math.Naf;

/**
 * The Tate-Lichtenbaum pairing of RFC 6508 3.2, by Miller's algorithm with a window. It is
 * symmetric, so the lines can always be those of the point that is used again.
 */
final class Pairing {
  private Pairing() {}

  /** The {@link MillerLines} of one point, evaluated at another. */
  interface Lines {
    void multiplyByNext(long[][] value);
  }

  /** The representation of the pairing of the two points. */
  static long[] of(Field f, Lines lines) {
    PairingGroup group = new PairingGroup(f);
    List<long[][]> oddFunctions = oddFunctions(group, lines);
    long[][] value = group.neutral();
    group.add(value, oddFunctions.get(MillerLines.START / 2), Masks.FALSE);
    for (int step : MillerLines.STEPS) {
      if (step == MillerLines.DOUBLE) {
        group.twice(value);
      } else {
        group.add(value, oddFunctions.get(Math.abs(step) / 2), Masks.isNegative(step));
      }
      lines.multiplyByNext(value);
    }
    group.twice(value); // To the power (p + 1)/q = 4.
    group.twice(value);
    return group.represent(value);
  }

  /** The Miller functions for 1, 3, ... 15, from the opening lines. */
  private static List<long[][]> oddFunctions(PairingGroup group, Lines lines) {
    List<long[][]> functions = new ArrayList<>();
    long[][] function = group.neutral();
    functions.add(group.copyOf(function));
    for (int multiple = 3; multiple <= Naf.MAX_DIGIT; multiple += 2) {
      lines.multiplyByNext(function);
      lines.multiplyByNext(function);
      functions.add(group.copyOf(function));
    }
    return group.toAddends(functions);
  }
}
