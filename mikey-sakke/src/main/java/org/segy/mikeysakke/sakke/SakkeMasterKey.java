package org.segy.mikeysakke.sakke;

import static org.segy.mikeysakke.sakke.Parameters.P;
import static org.segy.mikeysakke.sakke.Parameters.Q;

import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.math.Comb;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Masks;
import org.segy.mikeysakke.math.SecretScalar;

/** A KMS master secret z, from which every receiver key follows (RFC 6508 6.1). Thread-safe. */
public final class SakkeMasterKey implements AutoCloseable {
  /** With 258 bits more than q, the reduction has no bias to speak of. */
  public static final int SEED_OCTETS = 160;

  private static final int LEAST = 2;

  private final SecretScalar z;

  private SakkeMasterKey(SecretScalar z) {
    this.z = z;
  }

  /** z = 2 + seed mod (q - 2). Certificates that partners hold depend on this never changing. */
  public static SakkeMasterKey fromSeed(Secret seed) {
    return new SakkeMasterKey(SecretScalar.fromSeed(Q, LEAST, seed, SEED_OCTETS));
  }

  /**
   * Reads z as a big-endian integer of up to 128 octets.
   *
   * @throws IllegalArgumentException unless it is from 2 to q - 1
   */
  public static SakkeMasterKey decode(Secret z) {
    return new SakkeMasterKey(SecretScalar.decode(Q, LEAST, z, "the master secret z"));
  }

  /** Z = [z]P. */
  public SakkePublicKey publicKey() {
    try (Field f = new Field(P);
        Field scalars = new Field(Q)) {
      return new SakkePublicKey(f, timesBase(f, scalars, z.in(scalars)));
    }
  }

  /**
   * RSK = [1/(b + z)]P.
   *
   * @param own this key's public key, which bounds the memory of the keys issued under it
   * @throws IllegalArgumentException if {@code own} is another's, or b + z = 0
   */
  public SakkeReceiverKey issue(byte[] identity, SakkePublicKey own) {
    if (!own.equals(publicKey())) {
      throw new IllegalArgumentException("the public key is not that of this master secret");
    }
    try (Field f = new Field(P);
        Field scalars = new Field(Q)) {
      return new SakkeReceiverKey(
          timesBase(f, scalars, scalarOf(scalars, identity)), identity, own);
    }
  }

  /**
   * Does what the identity's receiver key would, in half the time of one that has no table. As ⟨R,
   * RSK⟩ = ⟨P, R⟩^(1/(b + z)), the lines of P serve every identity.
   *
   * @throws MikeySakkeException as {@link SakkeReceiverKey#decapsulate} does
   * @throws IllegalArgumentException if b + z = 0
   */
  public Secret decapsulate(byte[] identity, byte[] data, LeadingZeros zeros)
      throws MikeySakkeException {
    return Decapsulation.of(
        identity,
        data,
        zeros,
        (f, r) -> {
          long[] withBase = Pairing.of(f, BaseLines.TABLE.at(f, r));
          try (Field scalars = new Field(Q)) {
            return new PairingGroup(f).power(withBase, scalars, scalarOf(scalars, identity));
          }
        });
  }

  private static final class BaseLines {
    static final LineTable TABLE = build();

    private static LineTable build() {
      try (Field f = new Field(P)) {
        return new LineTable(
            f, new long[][] {P.constant(Parameters.BASE_X), P.constant(Parameters.BASE_Y)});
      }
    }
  }

  /** 1/(b + z), which reveals z. It is erased with the field. */
  private long[] scalarOf(Field scalars, byte[] identity) {
    long[] k = z.in(scalars);
    scalars.add(k, k, Parameters.scalarOf(identity));
    if (scalars.isZero(k) == Masks.TRUE) {
      throw new IllegalArgumentException("this KMS can have no key for this identity");
    }
    scalars.invert(k, k);
    return k;
  }

  private static long[][] timesBase(Field f, Field scalars, long[] k) {
    Edwards curve = new Edwards(f);
    return curve.toAffine(Comb.sum(curve, Edwards.base().times(scalars, k)));
  }

  @Override
  public void close() {
    z.close();
  }
}
