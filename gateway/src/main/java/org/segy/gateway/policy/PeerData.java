package org.segy.gateway.policy;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.segy.mikeysakke.mikey.AuthenticatedPayload;
import org.segy.mikeysakke.mikey.Ear;
import org.segy.mikeysakke.mikey.ProtectedPayload;

/**
 * How the gateway exchanges MCData with one peer.
 *
 * @param psi that of its MCData server, if it is not that of its calls; so too the gateway's
 * @param maxSize of one short message, with its parts joined
 * @param seriesTime how long the parts of one message may take to arrive
 * @param receipts whether a plain SIP peer's users are told of delivery, in a text message
 * @param ear absent until its numbers have been agreed
 */
public record PeerData(
    Optional<String> psi,
    Optional<String> gatewayPsi,
    int maxSize,
    Duration seriesTime,
    boolean receipts,
    Payloads payloads,
    Signatures signatures,
    Files files,
    Optional<EarProfile> ear) {

  public static final PeerData USUAL =
      new PeerData(
          Optional.empty(),
          Optional.empty(),
          128 << 10,
          Duration.ofSeconds(10),
          false,
          new Payloads(Framing.OUTER, ProtectedPayload.Form.USUAL, 60_000, Optional.empty()),
          new Signatures(When.AS_RECEIVED, false, AuthenticatedPayload.Numbers.USUAL),
          new Files(
              List.of(),
              Optional.empty(),
              Optional.empty(),
              FileProtection.SERIES,
              false,
              64L << 20,
              1L << 30,
              Duration.ofHours(24)),
          Optional.empty());

  /** Where a protected payload is in its MIME part. */
  public enum Framing {
    /** It is the part. */
    OUTER,
    /** It is inside a clear DATA PAYLOAD. */
    INNER
  }

  /** When the gateway vouches for a sender. */
  public enum When {
    NEVER,
    /** If the sender's own signature has been verified. */
    AS_RECEIVED,
    ALWAYS
  }

  /** Which files an MC peer protects. */
  public enum FileProtection {
    SERIES,
    /** Its group files are in clear. */
    ONE_TO_ONE_SERIES,
    NONE
  }

  /**
   * The protected payloads that it is sent.
   *
   * @param partSize the most plaintext in one
   * @param keyIei if given, the I_MESSAGE goes inside the payload, under this IEI
   */
  public record Payloads(
      Framing framing, ProtectedPayload.Form form, int partSize, Optional<Integer> keyIei) {}

  /** The authenticated payloads that it is sent, and whether it must send them. */
  public record Signatures(When send, boolean required, AuthenticatedPayload.Numbers numbers) {}

  /**
   * File distribution.
   *
   * @param hosts the only URLs under which its files are fetched; each ends in a slash
   * @param gatewayUrl the gateway's HTTPS listener, as its clients reach it
   * @param alwaysHost whether it cannot reach other peers' storage, even when it has the key
   * @param quota the octets that may be held for it at once
   */
  public record Files(
      List<URI> hosts,
      Optional<Path> tokenFile,
      Optional<URI> gatewayUrl,
      FileProtection protection,
      boolean alwaysHost,
      long maxSize,
      long quota,
      Duration keep) {}

  /**
   * The numbers that Annex J and 9.6.5.3 leave unassigned.
   *
   * @param roles by name, so that they can be translated; {@code user} and {@code group} are there
   */
  public record EarProfile(
      int type,
      Map<String, Integer> roles,
      Ear.Numbers numbers,
      int monpIei,
      When send,
      boolean required) {
    public static final String USER = "user";
    public static final String GROUP = "group";
  }
}
