package org.segy.gateway.status;

import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.kms.certificate.KmsCertificate;

/**
 * The certificates of one owner for one use, any of which will do.
 *
 * @param peer empty for the gateway's own
 */
public record Certificates(Use use, String peer, List<Entry> entries) {
  /** As in the alert rules. A partner needs weeks to issue and hand over a new certificate. */
  static final Duration NOTICE = Duration.ofDays(30);

  /** What they are for. */
  public enum Use {
    KMS,
    TLS
  }

  /** One certificate. An open end is {@link Instant#MIN} or {@link Instant#MAX}. */
  public record Entry(String subject, Instant from, Instant to, boolean revoked) {
    static Entry of(KmsCertificate certificate, boolean revoked) {
      return new Entry(
          certificate.domain().uri()
              + ", fingerprint "
              + certificate.fingerprint().substring(0, 16)
              + "...",
          certificate.validFrom().orElse(Instant.MIN),
          certificate.validTo().orElse(Instant.MAX),
          revoked);
    }

    static Entry of(X509Certificate certificate) {
      return new Entry(
          certificate.getSubjectX500Principal().getName(),
          certificate.getNotBefore().toInstant(),
          certificate.getNotAfter().toInstant(),
          false);
    }

    boolean validAt(Instant time) {
      return !revoked && !time.isBefore(from) && !time.isAfter(to);
    }
  }

  /** All that the gateway has. Its own may be missing, while a token is away or not in use. */
  public static List<Certificates> all(
      List<KmsCertificate> ownKms, Optional<X509Certificate> ownTls, Boundary boundary) {
    List<Certificates> all = new ArrayList<>();
    add(all, Use.KMS, "", ownKms.stream().map(own -> Entry.of(own, own.revoked())));
    add(all, Use.TLS, "", ownTls.stream().map(Entry::of));
    for (Peer peer : boundary.peers()) {
      var kms = peer.keying().certificates().stream();
      add(all, Use.KMS, peer.name(), kms.map(each -> Entry.of(each.certificate(), each.revoked())));
      var anchors = peer.tls().stream().flatMap(tls -> tls.anchors().stream());
      add(all, Use.TLS, peer.name(), anchors.map(Entry::of));
    }
    return all;
  }

  private static void add(List<Certificates> all, Use use, String peer, Stream<Entry> entries) {
    List<Entry> list = entries.toList();
    if (!list.isEmpty()) {
      all.add(new Certificates(use, peer, list));
    }
  }

  /** Such as "the KMS certificate of police". */
  public String title() {
    return "the " + use + " certificate of " + (peer.isEmpty() ? "the gateway" : peer);
  }

  /** When the last that is not revoked ends. */
  public Instant end() {
    return entries.stream()
        .filter(entry -> !entry.revoked())
        .map(Entry::to)
        .max(Comparator.naturalOrder())
        .orElse(Instant.EPOCH);
  }

  public boolean anyValidAt(Instant time) {
    return entries.stream().anyMatch(entry -> entry.validAt(time));
  }

  /** What is wrong, in words that follow the {@link #title}. */
  public Optional<String> faultAt(Instant time) {
    if (entries.stream().allMatch(Entry::revoked)) {
      return Optional.of("is revoked");
    } else if (end().isBefore(time)) {
      return Optional.of("has expired");
    } else if (!anyValidAt(time)) {
      return Optional.of("is not valid yet");
    } else if (end().isBefore(time.plus(NOTICE))) {
      return Optional.of("expires in " + Table.span(Duration.between(time, end())));
    }
    return Optional.empty();
  }
}
