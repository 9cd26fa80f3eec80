package org.segy.bench.rewrap;

import java.io.IOException;
import org.segy.bench.Samples;

/** The yardstick for a fan-out: what wolfSSL spends to encapsulate and sign for one member. */
public final class WolfSslFanOut implements AutoCloseable {
  /** wolfSSL builds its tables when it first meets a point again. */
  private static final int WARM_UP = 3;

  private final WolfSslContender wolf;
  private final byte[] key = Agency.newKey();
  private final Samples times = new Samples();

  public WolfSslFanOut() throws IOException {
    wolf = new WolfSslContender(new Agency(), Contender.Opener.REGULAR);
    for (int i = 0; i < WARM_UP; i++) {
      member();
    }
  }

  /** Times one more member. Call it between one's own rounds, so that both see the same load. */
  public void sample() {
    times.add(member());
  }

  /** The median CPU time for a member. */
  public double millisPerMember() {
    return times.medianMillis();
  }

  private long member() {
    long start = wolf.cpuNanos();
    wolf.encapsulate(Agency.newIdentity(), key);
    wolf.sign(Agency.newMessage());
    return wolf.cpuNanos() - start;
  }

  @Override
  public void close() {
    wolf.close();
  }
}
