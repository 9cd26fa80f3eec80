package org.segy.mikeysakke.mikey;

import java.time.Instant;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyPeriod;

/**
 * The T payload (RFC 3830 6.6), to the second. NTP's seconds wrap in February 2036; as in RFC 4330
 * section 3, they are read as a time between 1968 and 2104.
 */
final class Timestamp {
  private static final String T = "the timestamp";
  private static final int NTP_UTC = 0;
  private static final long ERA = 1L << Integer.SIZE;
  private static final long EARLIEST = ERA / 2;

  private Timestamp() {}

  static Instant read(OctetReader in) throws MikeySakkeException {
    int type = in.u8(T);
    if (type != NTP_UTC) {
      throw new MikeySakkeException(
          Defect.UNSUPPORTED, "the timestamp is of type " + type + ", not NTP-UTC");
    }
    long seconds = in.number(Integer.BYTES, T);
    in.octets(Integer.BYTES, T); // The fraction.
    return Instant.ofEpochSecond(
        (seconds < EARLIEST ? seconds + ERA : seconds) - KeyPeriod.NTP_TO_UNIX);
  }

  static void write(OctetWriter out, Instant time) {
    long seconds = time.getEpochSecond() + KeyPeriod.NTP_TO_UNIX;
    if (seconds < EARLIEST || seconds >= EARLIEST + ERA) {
      throw new IllegalArgumentException("a timestamp cannot hold " + time);
    }
    out.u8(NTP_UTC).number(Integer.BYTES, seconds % ERA).number(Integer.BYTES, 0);
  }
}
