package org.segy.mikeysakke.keys;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * How a KMS divides time: each identity has other keys in each period (TS 33.180 F.2.1).
 *
 * @param seconds the certificate's UserKeyPeriod
 * @param offset its UserKeyOffset, in seconds after the start of 1900
 */
public record KeyPeriod(long seconds, long offset) {
  /** The seconds from the NTP epoch, 1900, to the Unix one. */
  public static final long NTP_TO_UNIX = 2_208_988_800L;

  public KeyPeriod {
    if (seconds <= 0 || offset < 0) {
      throw new IllegalArgumentException(
          "no key period lasts " + seconds + " s from an offset of " + offset + " s");
    }
  }

  public long numberAt(Instant time) {
    return Math.floorDiv(time.getEpochSecond() + NTP_TO_UNIX - offset, seconds);
  }

  public Instant startOf(long number) {
    return Instant.ofEpochSecond(Math.multiplyExact(number, seconds) + offset - NTP_TO_UNIX);
  }

  /** The period at a time and up to {@code skew} periods on either side, the nearest first. */
  public List<Long> numbersAround(Instant time, int skew) {
    long middle = numberAt(time);
    List<Long> numbers = new ArrayList<>(List.of(middle));
    for (int distance = 1; distance <= skew; distance++) {
      numbers.add(middle - distance);
      numbers.add(middle + distance);
    }
    return numbers.stream().filter(number -> number >= 0).toList();
  }
}
