package org.segy.mikeysakke.sakke;

import static org.segy.mikeysakke.sakke.Parameters.COORDINATE_OCTETS;
import static org.segy.mikeysakke.sakke.Parameters.SSV_OCTETS;

import java.util.Arrays;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Masks;
import org.segy.mikeysakke.math.Sha256;

/** The two uses of HashToIntegerRange (RFC 6508 5.1). */
final class Hashes {
  /** One value of g^r in 2^63 starts with more zero octets than this. */
  private static final int MAX_STRIPPED = 7;

  private Hashes() {}

  /** r = HashToIntegerRange(SSV || b, q). */
  static long[] exponent(Field scalars, byte[] ssv, byte[] identity) {
    byte[] octets = expand(COORDINATE_OCTETS, ssv, identity);
    long[] r = scalars.decode(octets);
    Arrays.fill(octets, (byte) 0);
    return r;
  }

  /** The text XOR HashToIntegerRange(w, 2^128): H from the SSV, or the SSV from H. */
  static byte[] mask(byte[] text, byte[] w) {
    byte[] hash = expand(Sha256.OCTETS, w);
    byte[] masked = new byte[SSV_OCTETS];
    for (int i = 0; i < SSV_OCTETS; i++) {
      masked[i] = (byte) (text[i] ^ hash[hash.length - SSV_OCTETS + i]);
    }
    Arrays.fill(hash, (byte) 0);
    return masked;
  }

  /** As {@link #mask} without the leading zeros of w. Every length is hashed, to hide theirs. */
  static byte[] maskStripped(byte[] text, byte[] w) {
    byte[] masked = mask(text, w);
    long allZero = Masks.TRUE;
    for (int stripped = 1; stripped <= MAX_STRIPPED; stripped++) {
      allZero &= Masks.isZero(w[stripped - 1]);
      byte[] rest = Arrays.copyOfRange(w, stripped, w.length);
      byte[] candidate = mask(text, rest);
      Masks.copyIf(allZero, masked, candidate);
      Arrays.fill(rest, (byte) 0);
      Arrays.fill(candidate, (byte) 0);
    }
    return masked;
  }

  private static byte[] expand(int length, byte[]... input) {
    byte[] a = Sha256.of(input);
    byte[] h = new byte[Sha256.OCTETS];
    byte[] output = new byte[length];
    for (int offset = 0; offset < length; offset += Sha256.OCTETS) {
      h = Sha256.of(h);
      byte[] v = Sha256.of(h, a);
      System.arraycopy(v, 0, output, offset, v.length);
      Arrays.fill(v, (byte) 0);
    }
    Arrays.fill(a, (byte) 0);
    return output;
  }
}
