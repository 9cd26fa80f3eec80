package org.segy.gateway.mcdata;

import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.mcdata.files.FileRelay;
import org.segy.gateway.mcdata.files.HostedFiles;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RateLimits;
import org.segy.gateway.runtime.Chores;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.sip.SipEndpoint;
import org.segy.gateway.store.AwaitedTable;
import org.segy.gateway.store.DataKeyTable;

/** The MCData service: what the HTTPS listener and the SIP endpoint each need of it. */
public final class McData {
  private static final Duration SWEEP = Duration.ofSeconds(2);

  private final DataParts parts;
  private final HostedFiles files;
  private final Function<String, SSLContext> tls;
  private Function<Peer, Optional<URI>> listener = peer -> Optional.empty();

  private McData(DataParts parts, HostedFiles files, Function<String, SSLContext> tls) {
    this.parts = parts;
    this.files = files;
    this.tls = tls;
  }

  /**
   * Starts clearing away what has expired, until the resources are closed.
   *
   * @param spool the folder for hosted files, which is made when it is first needed
   * @param tls gives the context for connections to a peer, by its name
   */
  public static McData start(
      DataParts parts, Path spool, Function<String, SSLContext> tls, Resources resources) {
    HostedFiles files =
        new HostedFiles(spool, parts.store(), parts.keyring().kms(), parts.audit(), parts.clock());
    Chores chores = resources.add(new Chores("data"));
    chores.every(SWEEP, "remove expired files", files::sweep);
    chores.every(
        Duration.ofHours(1),
        "forget old MCData keys and messages",
        () ->
            parts
                .store()
                .write(
                    transaction -> {
                      Instant now = parts.clock().instant();
                      DataKeyTable.purge(transaction, now.minus(PairKeys.KEPT));
                      AwaitedTable.purge(transaction, now);
                    }));
    return new McData(parts, files, tls);
  }

  public HostedFiles files() {
    return files;
  }

  public MonpRelay monp() {
    return new MonpRelay(parts);
  }

  /** Says where {@link #files} are served. Call it before {@link #serve}. */
  public void hostAt(InetSocketAddress address, int boundPort) {
    String host = address.getHostString().replaceFirst("%.*", "");
    Optional<URI> own =
        Optional.of(
                URI.create(
                    "https://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + boundPort))
            .filter(url -> !address.getAddress().isAnyLocalAddress());
    listener = peer -> peer.data().files().gatewayUrl().or(() -> own);
  }

  /** Handles the endpoint's MESSAGEs. */
  public void serve(SipEndpoint sip, Hops hops, RateLimits rates, Resources resources) {
    FileRelay relay = new FileRelay(files, tls, listener, parts.clock());
    Messages messages = resources.add(new Messages(parts, sip, hops, relay, rates));
    sip.handle("MESSAGE", messages::receive);
  }
}
