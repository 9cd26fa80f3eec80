package org.segy.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Measurements of one thing, in nanoseconds. */
public final class Samples {
  private final List<Long> nanos = new ArrayList<>();

  public void add(long sample) {
    nanos.add(sample);
  }

  /** The sample that this fraction of all samples lie below. */
  public long quantile(double fraction) {
    Collections.sort(nanos);
    return nanos.get((int) Math.min(nanos.size() - 1, fraction * nanos.size()));
  }

  public double medianMillis() {
    return quantile(0.5) / 1e6;
  }
}
