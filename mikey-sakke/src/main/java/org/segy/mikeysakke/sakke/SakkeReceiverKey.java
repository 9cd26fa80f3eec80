package org.segy.mikeysakke.sakke;

import static org.segy.mikeysakke.sakke.Parameters.CURVE;
import static org.segy.mikeysakke.sakke.Parameters.P;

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
    return Decapsulation.of(identity, data, zeros, rsk::pairWith);
  }

  /** Builds its table now, if one is free, for a key that is known to be in regular use. */
  public void tabulate() {
    rsk.tabulate();
  }

  /** Waits for uses in progress, then erases the key and its table. */
  @Override
  public void close() {
    rsk.close();
  }
}
