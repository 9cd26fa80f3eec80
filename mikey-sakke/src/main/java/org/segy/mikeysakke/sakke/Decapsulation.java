package org.segy.mikeysakke.sakke;

import static org.segy.mikeysakke.sakke.Parameters.P;
import static org.segy.mikeysakke.sakke.Parameters.POINT_OCTETS;
import static org.segy.mikeysakke.sakke.Parameters.Q;
import static org.segy.mikeysakke.sakke.Parameters.SSV_OCTETS;

import java.util.Arrays;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Masks;

/** RFC 6508 6.2.2, but for the pairing w = ⟨R, RSK⟩, which is where a secret comes in. */
final class Decapsulation {
  private Decapsulation() {}

  /** Gives w for a point R of order q. */
  @FunctionalInterface
  interface Pairer {
    long[] pair(Field f, long[][] r);
  }

  static Secret of(byte[] identity, byte[] data, LeadingZeros zeros, Pairer pairer)
      throws MikeySakkeException {
    byte[] h = hintOf(data, zeros);
    try (Field f = new Field(P)) {
      long[][] r = Subgroup.decode(f, Arrays.copyOf(data, POINT_OCTETS), "the SAKKE point R");
      return unmask(f, identity, h, pairer.pair(f, r), zeros);
    }
  }

  private static byte[] hintOf(byte[] data, LeadingZeros zeros) throws MikeySakkeException {
    int length = data.length - POINT_OCTETS;
    boolean stripped = length == SSV_OCTETS - 1 && zeros == LeadingZeros.MAY_BE_STRIPPED;
    if (length != SSV_OCTETS && !stripped) {
      throw new MikeySakkeException(
          Defect.MALFORMED,
          "the SAKKE data has " + data.length + " octets, not " + (POINT_OCTETS + SSV_OCTETS));
    }
    byte[] h = new byte[SSV_OCTETS];
    System.arraycopy(data, POINT_OCTETS, h, SSV_OCTETS - length, length);
    return h;
  }

  /** Where w can be read in two ways, both are always tried: which one held is a secret too. */
  private static Secret unmask(Field f, byte[] identity, byte[] h, long[] w, LeadingZeros zeros)
      throws MikeySakkeException {
    byte[] octets = f.encode(w);
    byte[] ssv = Hashes.mask(h, octets);
    long valid = explains(f, identity, ssv, w);
    if (zeros == LeadingZeros.MAY_BE_STRIPPED) {
      byte[] other = Hashes.maskStripped(h, octets);
      Masks.copyIf(~valid, ssv, other);
      valid |= explains(f, identity, other, w);
      Arrays.fill(other, (byte) 0);
    }
    Arrays.fill(octets, (byte) 0);
    if (valid == Masks.FALSE) {
      Arrays.fill(ssv, (byte) 0);
      throw new MikeySakkeException(
          Defect.BAD_ENCAPSULATION, "the SAKKE data was not made for this identity under this KMS");
    }
    return Secret.takeFrom(ssv);
  }

  /**
   * The test R = [r]([b]P + Z) of RFC 6508, made in PF_p for a sixth of the cost. R has order q, so
   * it is [s]([b]P + Z) for some s; then w = g^s, which equals g^r only if s = r.
   */
  private static long explains(Field f, byte[] identity, byte[] ssv, long[] w) {
    try (Field scalars = new Field(Q)) {
      PairingGroup pairings = new PairingGroup(f);
      long[] r = Hashes.exponent(scalars, ssv, identity);
      return pairings.isRepresentedBy(pairings.powerOfG(scalars, r), w);
    }
  }
}
