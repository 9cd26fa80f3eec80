package org.segy.mikeysakke.eccsi;

import static org.segy.mikeysakke.eccsi.EccsiSigningKey.SIGNATURE_OCTETS;
import static org.segy.mikeysakke.eccsi.P256.CURVE;
import static org.segy.mikeysakke.eccsi.P256.OCTETS;
import static org.segy.mikeysakke.eccsi.P256.P;
import static org.segy.mikeysakke.eccsi.P256.Q;

import java.math.BigInteger;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Masks;
import org.segy.mikeysakke.math.Sha256;

/** A KMS Public Authentication Key, which verifies the signatures of all its users. Immutable. */
public final class EccsiPublicKey {
  private final long[][] point;
  private final byte[] encoded;
  private final byte[] encodedBase;

  EccsiPublicKey(Field f, long[][] point) {
    this.point = new long[][] {point[0].clone(), point[1].clone()};
    this.encoded = CURVE.encode(f, point);
    this.encodedBase = P256.encodedBase(f);
  }

  /** Reads {@code 04 || x || y}, which must be a point on P-256. */
  public static EccsiPublicKey decode(byte[] kpak) throws MikeySakkeException {
    try (Field f = new Field(P)) {
      return new EccsiPublicKey(f, CURVE.decode(f, kpak, "the KMS public key KPAK"));
    }
  }

  public byte[] encoded() {
    return encoded.clone();
  }

  /**
   * Checks {@code r || s || PVT} (RFC 6507 5.2.2).
   *
   * @throws MikeySakkeException {@code MALFORMED} for the length or the form of the PVT, {@code
   *     OFF_CURVE} for the PVT, or {@code BAD_SIGNATURE}
   */
  public void verify(byte[] identity, byte[] message, byte[] signature) throws MikeySakkeException {
    if (signature.length != SIGNATURE_OCTETS) {
      throw new MikeySakkeException(
          Defect.MALFORMED,
          "the signature has " + signature.length + " octets, not " + SIGNATURE_OCTETS);
    }
    byte[] r = Arrays.copyOf(signature, OCTETS);
    BigInteger s = new BigInteger(1, signature, OCTETS, OCTETS);
    byte[] pvt = Arrays.copyOfRange(signature, 2 * OCTETS, SIGNATURE_OCTETS);
    try (Field f = new Field(P);
        Field scalars = new Field(Q)) {
      long[][] token = CURVE.decode(f, pvt, "the signer's PVT");
      byte[] hs = hs(identity, pvt);
      BigInteger he = new BigInteger(1, Sha256.of(hs, r, message));

      // J = [s]([HE]G + [r]([HS]PVT + KPAK))
      P256 curve = new P256(f);
      long[][] j = signerPoint(curve, hs, token, s.multiply(new BigInteger(1, r)));
      curve.add(j, curve.timesBase(scalars, Q.constant(s.multiply(he))), Masks.FALSE);
      long[] x = curve.toAffine(j)[0];
      if (f.isZero(x) == Masks.TRUE || f.areEqual(x, f.decode(r)) == Masks.FALSE) {
        throw new MikeySakkeException(
            Defect.BAD_SIGNATURE, "the signature is not this identity's under this KMS");
      }
    }
  }

  /** HS = hash(G || KPAK || ID || PVT), which binds a PVT to an identity. */
  byte[] hs(byte[] identity, byte[] pvt) {
    return Sha256.of(encodedBase, encoded, identity, pvt);
  }

  /** [k]Y, where Y = [HS]PVT + KPAK is the signer's public point. */
  long[][] signerPoint(P256 curve, byte[] hs, long[][] pvt, BigInteger k) {
    BigInteger q = Q.value();
    return curve.publicSum(k.multiply(new BigInteger(1, hs)).mod(q), pvt, k.mod(q), point);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof EccsiPublicKey key && Arrays.equals(encoded, key.encoded);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(encoded);
  }
}
