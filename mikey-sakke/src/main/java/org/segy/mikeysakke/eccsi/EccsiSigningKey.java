package org.segy.mikeysakke.eccsi;

import static org.segy.mikeysakke.eccsi.P256.CURVE;
import static org.segy.mikeysakke.eccsi.P256.OCTETS;
import static org.segy.mikeysakke.eccsi.P256.P;
import static org.segy.mikeysakke.eccsi.P256.Q;

import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.Arrays;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Masks;
import org.segy.mikeysakke.math.SecretScalar;
import org.segy.mikeysakke.math.Sha256;

/** An identity's Secret Signing Key with its Public Validation Token. Thread-safe. */
public final class EccsiSigningKey implements AutoCloseable {
  /** {@code r || s || PVT}. */
  public static final int SIGNATURE_OCTETS = 129;

  private final SecretScalar ssk;
  private final byte[] pvt;
  private final byte[] hs;

  EccsiSigningKey(SecretScalar ssk, byte[] pvt, byte[] hs) {
    this.ssk = ssk;
    this.pvt = pvt;
    this.hs = hs;
  }

  /**
   * Reads a key pair and validates it (RFC 6507 5.1.2).
   *
   * @throws MikeySakkeException {@code BAD_KEY}, whatever is wrong
   */
  public static EccsiSigningKey decode(Secret ssk, byte[] pvt, byte[] identity, EccsiPublicKey kms)
      throws MikeySakkeException {
    if (ssk.length() > OCTETS) {
      throw new MikeySakkeException(
          Defect.BAD_KEY, "the SSK has " + ssk.length() + " octets, not " + OCTETS);
    }
    try (Field f = new Field(P);
        Field scalars = new Field(Q)) {
      P256 curve = new P256(f);
      byte[] hs = kms.hs(identity, pvt);
      long[] k = ssk.expose(scalars::decode);
      long[][] difference =
          kms.signerPoint(curve, hs, CURVE.decode(f, pvt, "the PVT"), BigInteger.ONE);
      curve.add(difference, curve.timesBase(scalars, k), Masks.TRUE);
      if (!curve.isNeutral(difference)) {
        throw new MikeySakkeException(
            Defect.BAD_KEY, "the SSK and PVT were not issued to this identity by this KMS");
      }
      return new EccsiSigningKey(new SecretScalar(scalars, k), pvt.clone(), hs);
    } catch (MikeySakkeException e) {
      throw new MikeySakkeException(Defect.BAD_KEY, e.getMessage());
    }
  }

  public Secret ssk() {
    return ssk.encoded();
  }

  public byte[] pvt() {
    return pvt.clone();
  }

  /**
   * Signs as in RFC 6507 5.2.1. The ephemeral j is hashed from the key and the message as well as
   * from {@code random}, so a generator that repeats itself does not give the key away.
   */
  public byte[] sign(byte[] message, SecureRandom random) {
    byte[] noise = new byte[OCTETS];
    random.nextBytes(noise);
    try (Field scalars = new Field(Q);
        Secret key = ssk.encoded()) {
      long[] j = key.expose(octets -> ephemeral(scalars, octets, noise, message));
      return sign(message, scalars, j);
    } finally {
      Arrays.fill(noise, (byte) 0);
    }
  }

  /** Reduced from two hashes, as one alone would leave a bias of 2^-32. */
  private long[] ephemeral(Field scalars, byte[] key, byte[] noise, byte[] message) {
    byte[] seed = new byte[2 * Sha256.OCTETS];
    for (byte half = 0; half < 2; half++) {
      byte[] hash = Sha256.of(new byte[] {half}, key, noise, hs, message);
      System.arraycopy(hash, 0, seed, half * hash.length, hash.length);
      Arrays.fill(hash, (byte) 0);
    }
    long[] j = scalars.fromSeed(seed, 1);
    Arrays.fill(seed, (byte) 0);
    return j;
  }

  byte[] sign(byte[] message, Field scalars, long[] j) {
    byte[] r;
    try (Field f = new Field(P)) {
      P256 curve = new P256(f);
      r = f.encode(curve.toAffine(curve.timesBase(scalars, j))[0]);
    }
    // s = j / (HE + r SSK)
    long[] s = ssk.in(scalars);
    scalars.multiply(s, s, scalars.decode(r));
    scalars.add(s, s, scalars.decode(Sha256.of(hs, r, message)));
    scalars.invert(s, s);
    scalars.multiply(s, s, j);
    if (scalars.isZero(s) == Masks.TRUE) {
      throw new IllegalStateException("HE + r SSK is zero, which takes a broken hash");
    }
    byte[] signature = Arrays.copyOf(r, SIGNATURE_OCTETS);
    scalars.encode(s, signature, OCTETS);
    System.arraycopy(pvt, 0, signature, 2 * OCTETS, pvt.length);
    return signature;
  }

  @Override
  public void close() {
    ssk.close();
  }
}
