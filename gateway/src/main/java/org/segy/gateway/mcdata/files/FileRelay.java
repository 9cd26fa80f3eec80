package org.segy.gateway.mcdata.files;

import java.math.BigInteger;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.mcdata.wire.FileMetadata;
import org.segy.gateway.mcdata.wire.Signalling;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.Digests;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;

/** Takes a file from one peer's storage, and offers it to another under that peer's protection. */
public final class FileRelay {
  private static final int LOCKS = 64;

  /** Gives a key of the sender's side, which the caller closes. */
  @FunctionalInterface
  public interface KeyFinder {
    TransportedKey find(KeyId id) throws RefusedException;
  }

  /**
   * One offer of a file.
   *
   * @param near absent if the sender's file is in clear
   * @param far on loan; absent if the recipient's is to be
   * @param audience the pair of users, or the group
   */
  public record Offer(
      Signalling signalling,
      Peer from,
      Peer to,
      Optional<KeyFinder> near,
      Optional<TransportedKey> far,
      String audience,
      AuditEvent event) {}

  private final HostedFiles hosted;
  private final Function<String, SSLContext> tls;
  private final Function<Peer, Optional<URI>> listener;
  private final Clock clock;
  private final List<Object> locks = Stream.generate(Object::new).limit(LOCKS).toList();

  /**
   * Makes a relay.
   *
   * @param listener gives the URL at which a peer reaches the gateway's HTTPS listener
   */
  public FileRelay(
      HostedFiles hosted,
      Function<String, SSLContext> tls,
      Function<Peer, Optional<URI>> listener,
      Clock clock) {
    this.hosted = hosted;
    this.tls = tls;
    this.listener = listener;
    this.clock = clock;
  }

  /** Refuses, at no cost, an offer that names another host or too large a file. */
  public static void screen(Signalling offer, Peer from, Peer to) throws RefusedException {
    Fetch.allowed(from, offer.fileUrl());
    BigInteger most = BigInteger.valueOf(maxOctets(from, to));
    for (String size : FileMetadata.of(offer).sizes()) {
      if (new BigInteger(size).compareTo(most) > 0) {
        throw new RefusedException(
            Refusal.FILE_TOO_LARGE, "the file is offered as larger than " + most + " octets");
      }
    }
  }

  /** Blocks until the whole file is hosted, and gives the signalling that names the copy. */
  public Signalling carry(Offer offer) throws RefusedException {
    String base = baseUrl(offer.to);
    String source = source(offer);
    FileMetadata metadata = FileMetadata.of(offer.signalling);
    Instant now = clock.instant();
    Instant longest = now.plus(offer.to.data().files().keep());
    Instant expiry =
        metadata
            .availability()
            .filter(longest::isAfter)
            .orElse(longest)
            .truncatedTo(ChronoUnit.SECONDS);
    if (!expiry.isAfter(now)) {
      throw new RefusedException(
          Refusal.FILE_UNAVAILABLE, "the file was available only until " + expiry);
    }
    HostedFiles.Hosted file;
    // A group's home offers the file to each member, and it is fetched for the first.
    synchronized (locks.get(Math.floorMod(source.hashCode(), LOCKS))) {
      Optional<HostedFiles.Hosted> known =
          hosted.find(source, now.plus(Duration.between(now, expiry).dividedBy(2)));
      file = known.isPresent() ? known.get() : copy(offer, source, expiry);
    }
    return metadata
        .describing(
            file.size(),
            algorithm ->
                HexFormat.of().parseHex(file.hashes().get(FileMetadata.HASHES.indexOf(algorithm))),
            file.expiry())
        .into(offer.signalling.withFileUrl(base + HostedFiles.PATH + file.name()));
  }

  /** The first part of a protected file holds its length, so the fetch has to end before it. */
  private HostedFiles.Hosted copy(Offer offer, String source, Instant expiry)
      throws RefusedException {
    try (HostedFiles.Draft fetched = hosted.draft()) {
      Measure content = fetch(offer, fetched);
      if (offer.far.isEmpty()) {
        return fetched.publish(content, offer.to, source, expiry, offer.event);
      }
      try (HostedFiles.Draft sealed = hosted.draft();
          SpoolFile.Reader in = fetched.reader(content.size());
          SpoolFile.Writer out = sealed.writer()) {
        FileSeries.seal(
            in,
            content.size(),
            offer.to.data().payloads().form(),
            offer.far.get(),
            clock.instant(),
            out);
        return sealed.publish(out.finish(), offer.to, source, expiry, offer.event);
      }
    }
  }

  private Measure fetch(Offer offer, HostedFiles.Draft draft) throws RefusedException {
    try (Fetch in =
            new Fetch(
                offer.from, offer.signalling.fileUrl(), maxOctets(offer.from, offer.to), tls);
        SpoolFile.Writer out = draft.writer()) {
      if (offer.near.isPresent()) {
        FileSeries.open(in, offer.from.data().payloads().form(), offer.near.get(), out);
      } else {
        in.copyTo(out);
      }
      in.measure().requireFit(FileMetadata.of(offer.signalling));
      return out.finish();
    }
  }

  private static long maxOctets(Peer from, Peer to) {
    return Math.min(from.data().files().maxSize(), to.data().files().maxSize());
  }

  private String baseUrl(Peer to) throws RefusedException {
    Optional<URI> base = listener.apply(to);
    if (base.isEmpty() || to.tls().isEmpty()) {
      throw new RefusedException(
          Refusal.NO_ROUTE,
          to
              + " cannot fetch files: that needs its tls.trust, listen.https and, if that is a wildcard, data.files.gateway-url");
    }
    return base.get().toString().replaceFirst("/$", "");
  }

  /** Two offers with the same source would make the same copy. */
  private static String source(Offer offer) throws RefusedException {
    return Digests.of(
        offer.from.name(),
        offer.to.name(),
        offer.audience,
        offer.signalling.header().message().toString(),
        offer.signalling.fileUrl(),
        FileMetadata.of(offer.signalling).text(),
        offer.far.map(key -> key.id().toString()).orElse(""));
  }
}
