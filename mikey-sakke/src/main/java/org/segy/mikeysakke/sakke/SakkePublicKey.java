package org.segy.mikeysakke.sakke;

import static org.segy.mikeysakke.sakke.Parameters.CURVE;
import static org.segy.mikeysakke.sakke.Parameters.P;
import static org.segy.mikeysakke.sakke.Parameters.POINT_OCTETS;
import static org.segy.mikeysakke.sakke.Parameters.Q;
import static org.segy.mikeysakke.sakke.Parameters.SSV_OCTETS;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.math.Comb;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Masks;

/**
 * A KMS public key Z, with which anyone can encapsulate a key to an identity. Thread-safe.
 *
 * <p>Keep one instance for each KMS: its first encapsulation builds a table that later ones reuse.
 */
public final class SakkePublicKey {
  /** How many receiver keys under one KMS may hold their Miller lines, at 600 KB each. */
  static final int LINE_TABLES = 64;

  /** Enough encapsulations to make their one inversion negligible. */
  private static final int BATCH = 32;

  final Semaphore lineTables = new Semaphore(LINE_TABLES);

  private final long[][] point;
  private final byte[] encoded;
  private @Nullable Comb comb;

  SakkePublicKey(Field f, long[][] point) {
    this.point = new long[][] {point[0].clone(), point[1].clone()};
    this.encoded = CURVE.encode(f, point);
  }

  /** Reads {@code 04 || x || y}, which must be a point of order q. */
  public static SakkePublicKey decode(byte[] z) throws MikeySakkeException {
    try (Field f = new Field(P)) {
      return new SakkePublicKey(f, Subgroup.decode(f, z, "the KMS public key Z"));
    }
  }

  public byte[] encoded() {
    return encoded.clone();
  }

  /**
   * The 273 octets {@code R || H} that carry a 16-octet SSV to an identity (RFC 6508 6.2.1).
   *
   * @throws IllegalArgumentException if Z = -[identity]P, when the identity can have no key
   */
  public byte[] encapsulate(byte[] identity, Secret ssv) {
    return encapsulateAll(List.of(identity), ssv).get(0);
  }

  /** As {@link #encapsulate} for each identity in turn, but a little faster. */
  public List<byte[]> encapsulateAll(List<byte[]> identities, Secret ssv) {
    if (ssv.length() != SSV_OCTETS) {
      throw new IllegalArgumentException("an SSV is 16 octets, not " + ssv.length());
    }
    List<byte[]> all = new ArrayList<>(identities.size());
    for (int from = 0; from < identities.size(); from += BATCH) {
      List<byte[]> batch = identities.subList(from, Math.min(from + BATCH, identities.size()));
      all.addAll(ssv.expose(octets -> encapsulateBatch(batch, octets)));
    }
    return all;
  }

  private List<byte[]> encapsulateBatch(List<byte[]> identities, byte[] ssv) {
    try (Field f = new Field(P);
        Field scalars = new Field(Q)) {
      Edwards curve = new Edwards(f);
      PairingGroup pairings = new PairingGroup(f);
      List<long[][]> points = new ArrayList<>();
      List<long[][]> powers = new ArrayList<>();
      List<long[]> denominators = new ArrayList<>();
      for (byte[] identity : identities) {
        long[] r = Hashes.exponent(scalars, ssv, identity);
        long[][] point = multipleOfIdentity(curve, scalars, r, identity);
        long[][] power = pairings.powerOfG(scalars, r);
        points.add(point);
        powers.add(power);
        denominators.add(curve.denominator(point));
        denominators.add(power[0]);
      }
      f.invertAll(denominators);

      List<byte[]> batch = new ArrayList<>();
      for (int i = 0; i < identities.size(); i++) {
        long[] w = powers.get(i)[1];
        f.multiply(w, w, denominators.get(2 * i + 1));
        batch.add(data(f, curve.toAffine(points.get(i), denominators.get(2 * i)), w, ssv));
      }
      return batch;
    }
  }

  /** [r]([b]P + Z), as [rb]P + [r]Z so that the same two tables serve every identity. */
  private long[][] multipleOfIdentity(Edwards curve, Field scalars, long[] r, byte[] identity) {
    long[] rb = scalars.zero();
    scalars.multiply(rb, r, Parameters.scalarOf(identity));
    long[][] sum = Comb.sum(curve, Edwards.base().times(scalars, rb), comb().times(scalars, r));
    if (curve.isNeutral(sum)) {
      throw new IllegalArgumentException("this KMS can have no key for this identity");
    }
    return sum;
  }

  private static byte[] data(Field f, long[][] point, long[] gToR, byte[] ssv) {
    byte[] data = Arrays.copyOf(CURVE.encode(f, point), POINT_OCTETS + SSV_OCTETS);
    byte[] w = f.encode(gToR);
    System.arraycopy(Hashes.mask(ssv, w), 0, data, POINT_OCTETS, SSV_OCTETS);
    Arrays.fill(w, (byte) 0);
    return data;
  }

  /** [b]P + Z, on the Edwards form. */
  long[][] pointOf(Edwards curve, byte[] identity) {
    try (Field scalars = new Field(Q)) {
      long[][] sum = Comb.sum(curve, Edwards.base().times(scalars, Parameters.scalarOf(identity)));
      curve.add(
          sum, curve.toAddends(List.<long[][]>of(curve.fromAffine(point))).get(0), Masks.FALSE);
      return sum;
    }
  }

  private synchronized Comb comb() {
    if (comb == null) {
      comb = Edwards.combFor(point);
    }
    return comb;
  }

  /** Whether one more of its receiver keys could have a table. */
  public boolean hasTableFree() {
    return lineTables.availablePermits() > 0;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SakkePublicKey key && Arrays.equals(encoded, key.encoded);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(encoded);
  }
}
