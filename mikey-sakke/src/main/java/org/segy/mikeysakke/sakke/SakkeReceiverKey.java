package org.segy.mikeysakke.sakke;

import static org.segy.mikeysakke.sakke.Parameters.CURVE;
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

/**
 * An identity's Receiver Secret Key, which opens what was encapsulated to it. Thread-safe.
 *
 * <p>It takes under 1 KB. A key in regular use also builds a table that saves two thirds of its
 * work, but only so many keys under one {@link SakkePublicKey} do, until one of them is closed.
 */
public final class SakkeReceiverKey implements AutoCloseable {
  private final SecretPoint rsk;
  private final byte[] identity;

  SakkeReceiverKey(long[][] rsk, byte[] identity, SakkePublicKey kms) {
    this.rsk = new SecretPoint(rsk, kms.lineTables);
    this.identity = identity.clone();
  }

  /**
   * Reads {@code 04 || x || y} and validates it (RFC 6508 6.1.2).
   *
   * @throws MikeySakkeException {@code BAD_KEY}, whatever is wrong
   */
  public static SakkeReceiverKey decode(Secret rsk, byte[] identity, SakkePublicKey kms)
      throws MikeySakkeException {
    try (Field f = new Field(P)) {
      long[][] point = rsk.expose(octets -> CURVE.decode(f, octets, "the RSK"));
      validate(f, point, identity, kms);
      return new SakkeReceiverKey(point, identity, kms);
    } catch (MikeySakkeException e) {
      throw new MikeySakkeException(Defect.BAD_KEY, e.getMessage());
    }
  }

  private static void validate(Field f, long[][] rsk, byte[] identity, SakkePublicKey kms)
      throws MikeySakkeException {
    Edwards curve = new Edwards(f);
    MillerLines lines = new MillerLines(f, rsk);
    // The neutral point comes out as (0, 0), which pairs to 1 and so is refused too.
    long[] pairing = Pairing.of(f, lines.at(curve.toAffine(kms.pointOf(curve, identity))));
    if (lines.hadOrderQ() == Masks.FALSE) {
      throw new MikeySakkeException(Defect.BAD_KEY, "the RSK has a component of small order");
    }
    if (f.areEqual(pairing, P.constant(Parameters.G)) == Masks.FALSE) {
      throw new MikeySakkeException(
          Defect.BAD_KEY, "the RSK was not issued to this identity by this KMS");
    }
  }

  public Secret encoded() {
    return rsk.encoded();
  }

  /**
   * Recovers the SSV from {@code R || H} (RFC 6508 6.2.2).
   *
   * @throws MikeySakkeException {@code MALFORMED}, {@code OFF_CURVE}, {@code SMALL_ORDER} or {@code
   *     BAD_ENCAPSULATION}
   */
  public Secret decapsulate(byte[] data, LeadingZeros zeros) throws MikeySakkeException {
    byte[] h = hintOf(data, zeros);
    try (Field f = new Field(P)) {
      long[][] r = Subgroup.decode(f, Arrays.copyOf(data, POINT_OCTETS), "the SAKKE point R");
      return unmask(f, h, rsk.pairWith(f, r), zeros);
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
  private Secret unmask(Field f, byte[] h, long[] w, LeadingZeros zeros)
      throws MikeySakkeException {
    byte[] octets = f.encode(w);
    byte[] ssv = Hashes.mask(h, octets);
    long valid = explains(f, ssv, w);
    if (zeros == LeadingZeros.MAY_BE_STRIPPED) {
      byte[] other = Hashes.maskStripped(h, octets);
      Masks.copyIf(~valid, ssv, other);
      valid |= explains(f, other, w);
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
  private long explains(Field f, byte[] ssv, long[] w) {
    try (Field scalars = new Field(Q)) {
      PairingGroup pairings = new PairingGroup(f);
      long[] r = Hashes.exponent(scalars, ssv, identity);
      return pairings.isRepresentedBy(pairings.powerOfG(scalars, r), w);
    }
  }

  /** Waits for uses in progress, then erases the key and its table. */
  @Override
  public void close() {
    rsk.close();
  }
}
