package org.segy.bench.rewrap;

import java.util.Arrays;
import java.util.Locale;
import org.segy.bench.Samples;

/** The times of one contender, step by step. */
final class Trial {
  private static final String[] COLUMNS = {"verify", "decapsulate", "encapsulate", "sign", "total"};

  private final String name;
  private final Contender contender;
  private final Agency agency;
  private final Samples[] times = new Samples[COLUMNS.length];

  Trial(String name, Contender contender, Agency agency) {
    this.name = name;
    this.contender = contender;
    this.agency = agency;
    forget();
  }

  /** Drops the times so far, as a warm-up. */
  void forget() {
    Arrays.setAll(times, i -> new Samples());
  }

  /** Times the re-wrap of a new key to a new recipient. */
  void run() throws Exception {
    Contender.Wrapped wrapped = contender.prepare();
    byte[] message = Agency.newMessage();
    byte[] signature = agency.signingKey.sign(message, Agency.RANDOM);
    byte[] recipient = Agency.newIdentity();

    long start = contender.cpuNanos();
    contender.verify(message, signature);
    long verified = lap(0, start);
    byte[] key = contender.decapsulate(wrapped.data);
    long opened = lap(1, verified);
    contender.encapsulate(recipient, key);
    long wrappedAgain = lap(2, opened);
    contender.sign(message);
    times[4].add(lap(3, wrappedAgain) - start);

    if (!Arrays.equals(key, wrapped.key)) {
      throw new IllegalStateException(name + " recovered the wrong key");
    }
  }

  private long lap(int step, long since) {
    long now = contender.cpuNanos();
    times[step].add(now - since);
    return now;
  }

  double totalMillis() {
    return times[4].medianMillis();
  }

  static void printHeading() {
    System.out.printf("%-32s", "median CPU ms");
    Arrays.stream(COLUMNS).forEach(column -> System.out.printf("%13s", column));
    System.out.println();
  }

  void print() {
    System.out.printf("%-32s", name);
    for (Samples samples : times) {
      System.out.printf(Locale.ROOT, "%13.2f", samples.medianMillis());
    }
    System.out.println();
  }
}
