package org.segy.mikeysakke.eccsi;

import static org.segy.mikeysakke.eccsi.P256.P;
import static org.segy.mikeysakke.eccsi.P256.Q;

import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Masks;
import org.segy.mikeysakke.math.SecretScalar;

/** A KMS Secret Authentication Key, which issues signing keys (RFC 6507 5.1.1). Thread-safe. */
public final class EccsiMasterKey implements AutoCloseable {
  /** With 256 bits more than q, the reduction has no bias to speak of. */
  public static final int SEED_OCTETS = 64;

  private static final int LEAST = 1;

  private final SecretScalar ksak;

  private EccsiMasterKey(SecretScalar ksak) {
    this.ksak = ksak;
  }

  /** KSAK = 1 + seed mod (q - 1). Certificates that partners hold depend on this never changing. */
  public static EccsiMasterKey fromSeed(Secret seed) {
    return new EccsiMasterKey(SecretScalar.fromSeed(Q, LEAST, seed, SEED_OCTETS));
  }

  /**
   * Reads KSAK as a big-endian integer of up to 32 octets.
   *
   * @throws IllegalArgumentException unless it is from 1 to q - 1
   */
  public static EccsiMasterKey decode(Secret ksak) {
    return new EccsiMasterKey(SecretScalar.decode(Q, LEAST, ksak, "the master secret KSAK"));
  }

  /** KPAK = [KSAK]G. */
  public EccsiPublicKey publicKey() {
    try (Field f = new Field(P);
        Field scalars = new Field(Q)) {
      P256 curve = new P256(f);
      return new EccsiPublicKey(f, curve.toAffine(curve.timesBase(scalars, ksak.in(scalars))));
    }
  }

  /**
   * PVT = [v]G and SSK = KSAK + HS v, where v = 1 + seed mod (q - 1).
   *
   * @param seed {@link #SEED_OCTETS} octets, as secret as KSAK and never used for another identity:
   *     two keys with the same v reveal KSAK
   * @param own this key's public key
   * @throws IllegalArgumentException if {@code own} is another's
   */
  public EccsiSigningKey issue(byte[] identity, Secret seed, EccsiPublicKey own) {
    if (!own.equals(publicKey())) {
      throw new IllegalArgumentException("the public key is not that of this master secret");
    }
    try (SecretScalar ephemeral = SecretScalar.fromSeed(Q, LEAST, seed, SEED_OCTETS);
        Field f = new Field(P);
        Field scalars = new Field(Q)) {
      P256 curve = new P256(f);
      long[] v = ephemeral.in(scalars);
      byte[] pvt = P256.CURVE.encode(f, curve.toAffine(curve.timesBase(scalars, v)));
      byte[] hs = own.hs(identity, pvt);
      long[] hash = scalars.decode(hs);
      long[] ssk = scalars.zero();
      scalars.multiply(ssk, hash, v);
      scalars.add(ssk, ssk, ksak.in(scalars));
      if ((scalars.isZero(hash) | scalars.isZero(ssk)) == Masks.TRUE) {
        throw new IllegalStateException("HS or the SSK is zero, which takes a broken hash");
      }
      return new EccsiSigningKey(new SecretScalar(scalars, ssk), pvt, hs);
    }
  }

  @Override
  public void close() {
    ksak.close();
  }
}
