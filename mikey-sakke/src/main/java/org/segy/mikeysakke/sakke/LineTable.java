package org.segy.mikeysakke.sakke;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Masks;

/**
 * A point's {@link MillerLines}, kept so that each costs three products in a pairing, not fifteen.
 * It is as secret as the point, and takes 600 KB.
 *
 * <p>Factors in F_p do not count, and the final power removes a factor i. So with each line scaled
 * to γ = 1, its value is 1 - it for t = αx/y + β/y = (α + 1/y)(β + x/y) - αβ - x/y².
 */
final class LineTable {
  /** {α, β, αβ}. */
  private final List<long[][]> lines = new ArrayList<>();

  LineTable(Field f, long[][] point) {
    List<long[]> gammas = new ArrayList<>();
    MillerLines source = new MillerLines(f, point);
    while (source.hasNext()) {
      long[][] line = source.next();
      lines.add(new long[][] {line[0].clone(), line[1].clone(), new long[line[0].length]});
      gammas.add(f.copyOf(line[2]));
    }
    f.invertAll(gammas);
    for (int i = 0; i < lines.size(); i++) {
      long[][] line = lines.get(i);
      f.multiply(line[0], line[0], gammas.get(i));
      f.multiply(line[1], line[1], gammas.get(i));
      f.multiply(line[2], line[0], line[1]);
    }
  }

  /** For one pairing with {x, y}, a point of order q. */
  Pairing.Lines at(Field f, long[][] point) {
    long[] oneOverY = f.zero();
    long[] xOverY = f.zero();
    long[] xOverYSquared = f.zero();
    f.invert(oneOverY, point[1]);
    f.multiply(xOverY, point[0], oneOverY);
    f.multiply(xOverYSquared, xOverY, oneOverY);

    PairingGroup group = new PairingGroup(f);
    long[] t = f.zero();
    long[] factor = f.zero();
    long[][] addend = {t};
    Iterator<long[][]> remaining = lines.iterator();
    return value -> {
      long[][] line = remaining.next();
      f.add(t, line[0], oneOverY);
      f.add(factor, line[1], xOverY);
      f.multiply(t, t, factor);
      f.subtract(t, t, line[2]);
      f.subtract(t, t, xOverYSquared);
      group.add(value, addend, Masks.TRUE);
    };
  }

  void erase() {
    lines.stream().flatMap(Arrays::stream).forEach(element -> Arrays.fill(element, 0));
  }
}
