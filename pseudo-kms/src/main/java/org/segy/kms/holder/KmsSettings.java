package org.segy.kms.holder;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.segy.mikeysakke.keys.KeyPeriod;

/**
 * The pseudo-KMS. Its master secrets follow from the root, the URI and the generation alone.
 *
 * @param generation a new number gives new master secrets from the same root
 * @param domains the certificate's KmsDomainList
 */
public record KmsSettings(
    String uri,
    KeyPeriod period,
    int generation,
    Optional<Instant> validFrom,
    Optional<Instant> validTo,
    List<String> domains,
    CacheBounds cache) {

  public static final int FIRST_GENERATION = 1;
  public static final CacheBounds DEFAULT_CACHE = new CacheBounds(10_000, Duration.ofHours(1));

  /**
   * How many identities' keys may stay in memory, and for how long after they were issued. With
   * none, each key is issued for one use.
   */
  public record CacheBounds(int identities, Duration age) {
    public CacheBounds {
      if (identities < 0 || age.isNegative()) {
        throw new IllegalArgumentException("the key cache's bounds cannot be negative");
      }
    }
  }

  public KmsSettings {
    if (uri.isBlank() || generation < FIRST_GENERATION) {
      throw new IllegalArgumentException("a KMS needs a URI, and a generation of at least 1");
    }
    domains = List.copyOf(domains);
  }

  public KmsSettings inGeneration(int other) {
    return new KmsSettings(uri, period, other, validFrom, validTo, domains, cache);
  }
}
