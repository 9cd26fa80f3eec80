package org.segy.kms.shares;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.bouncycastle.crypto.threshold.ShamirSecretSplitter;
import org.bouncycastle.crypto.threshold.ShamirSecretSplitter.Algorithm;
import org.bouncycastle.crypto.threshold.ShamirSplitSecret;
import org.bouncycastle.crypto.threshold.ShamirSplitSecretShare;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.holder.ClearRoot;
import org.segy.kms.holder.KmsSettings;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;

/** Shamir's secret sharing of a root, octet by octet in the field of AES, by Bouncy Castle. */
public final class Shares {
  public static final int MIN_NEEDED = 2;
  public static final int MAX_SHARES = 16;
  static final int SET_DIGITS = 16;

  private Shares() {}

  /** The caller closes the shares. */
  public static List<Share> split(
      ClearRoot root, KmsSettings kms, int needed, int count, SecureRandom random)
      throws HsmUnavailableException {
    if (needed < MIN_NEEDED || needed > count || count > MAX_SHARES) {
      throw new IllegalArgumentException("cannot need " + needed + " of " + count + " shares");
    }
    Share.Label label =
        new Share.Label(setOf(root), needed, kms.generation(), root.certificate(kms).fingerprint());
    List<Secret> values = split(root.value(), needed, count, random);
    return IntStream.range(0, count).mapToObj(i -> new Share(label, i + 1, values.get(i))).toList();
  }

  static List<Secret> split(Secret secret, int needed, int count, SecureRandom random) {
    ShamirSecretSplitter splitter =
        ShamirSecretSplitter.getInstance(Algorithm.AES, secret.length(), random);
    List<Secret> values = new ArrayList<>();
    try {
      for (ShamirSplitSecretShare share :
          secret.expose(octets -> splitter.resplit(octets, needed, count)).getSecretShares()) {
        values.add(Secret.takeFrom(share.getEncoded()));
      }
      return values;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * The root, proved against the set's ID. Every share that is given takes part, so a wrong one is
   * noticed even among more than enough.
   */
  public static ClearRoot combine(List<Share> shares)
      throws MikeySakkeException, HsmUnavailableException {
    Share.Label label = shares.get(0).label();
    Map<Integer, Secret> values = new TreeMap<>();
    for (Share share : shares) {
      if (!share.label().equals(label)) {
        throw fault(
            "the shares are from different ceremonies: share %d is of set %s, and share %d of set %s"
                .formatted(
                    shares.get(0).number(), label.set(), share.number(), share.label().set()));
      } else if (values.put(share.number(), share.value()) != null) {
        throw fault("share " + share.number() + " was given twice");
      }
    }
    if (values.size() < label.needed()) {
      throw fault(
          "too few shares: set %s needs %d, and only %s were given"
              .formatted(label.set(), label.needed(), values.keySet()));
    }
    ClearRoot root = new ClearRoot(combine(values));
    if (!setOf(root).equals(label.set())) {
      root.close();
      throw fault(
          "the shares do not make the root of set "
              + label.set()
              + "; one has been altered, so try others");
    }
    return root;
  }

  static Secret combine(Map<Integer, Secret> values) {
    ShamirSplitSecretShare[] points =
        values.entrySet().stream()
            .map(
                point ->
                    point
                        .getValue()
                        .expose(y -> new ShamirSplitSecretShare(y.clone(), point.getKey())))
            .toArray(ShamirSplitSecretShare[]::new);
    try {
      return Secret.takeFrom(ShamirSplitSecret.getInstance(Algorithm.AES, points).getSecret());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String setOf(ClearRoot root) throws HsmUnavailableException {
    return root.id().substring(0, SET_DIGITS);
  }

  private static MikeySakkeException fault(String detail) {
    return new MikeySakkeException(Defect.BAD_KEY, detail);
  }
}
