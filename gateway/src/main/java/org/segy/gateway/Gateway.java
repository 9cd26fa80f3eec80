package org.segy.gateway;

import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import javax.net.ssl.KeyManager;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditSealer;
import org.segy.gateway.calls.CallSettings;
import org.segy.gateway.config.Config;
import org.segy.gateway.gms.Gms;
import org.segy.gateway.gms.GmsParts;
import org.segy.gateway.http.HttpsServer;
import org.segy.gateway.http.KeyEndpoints;
import org.segy.gateway.http.MonitoringServer;
import org.segy.gateway.http.PeerGate;
import org.segy.gateway.http.XcapEndpoints;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.ClientTrust;
import org.segy.gateway.policy.RateLimits;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Chores;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.runtime.Workers;
import org.segy.gateway.sip.BoundaryTls;
import org.segy.gateway.sip.SipAddress;
import org.segy.gateway.sip.SipTls;
import org.segy.gateway.sip.Transport;
import org.segy.gateway.store.ReplayTable;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.TlsKey;
import org.segy.hsm.Token;
import org.segy.kms.holder.Generation;
import org.segy.mikeysakke.keys.KmsDomain;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running service. No listener opens until the keys have loaded. */
public final class Gateway implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Gateway.class);
  private static final int HTTP_QUEUE = 64;

  private final Config config;
  private final Resources resources;
  private final PrometheusMeterRegistry meters =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Map<String, BooleanSupplier> readiness = new LinkedHashMap<>();
  private final RateLimits rates = new RateLimits(System::nanoTime);
  private final Core core;
  private @Nullable TlsKey tlsKey;

  private Gateway(Config config, Clock clock, Resources resources) throws RefusedException {
    this.config = config;
    this.resources = resources;
    this.core = Core.open(config, clock, meters, resources);
  }

  /**
   * Starts everything, or else closes what it had opened.
   *
   * @throws IOException if an address cannot be listened on
   */
  public static Gateway start(Config config, Clock clock) throws RefusedException, IOException {
    Resources resources = new Resources();
    try {
      Gateway gateway = new Gateway(config, clock, resources);
      gateway.run();
      return gateway;
    } catch (RefusedException | IOException | RuntimeException e) {
      resources.close();
      throw e;
    }
  }

  private void run() throws RefusedException, IOException {
    readiness.put("hsm", core.kms()::isAvailable);
    readiness.put("store", core.store()::isWritable);
    String fingerprint = core.kms().certificate().fingerprint();
    startAudit();
    startChores();
    Gms gms = startGroups();

    Vertx vertx = newVertx();
    if (config.listen().https().isPresent()) {
      startHttps(vertx, config.listen().https().get(), gms);
    }
    if (!config.calls().peers().isEmpty()) {
      startSip(config.calls(), gms);
    }
    StateGauges.register(core, readiness);
    if (config.listen().metrics().isPresent()) {
      InetSocketAddress address = config.listen().metrics().get();
      announce("metrics", address, MonitoringServer.start(vertx, address, meters, readiness));
    }
    log.info("ready as {}, certificate fingerprint {}", config.kms().uri(), fingerprint);
  }

  private void startAudit() throws RefusedException {
    AuditSealer sealer = core.sealer();
    sealer.collectCeremonies();
    core.audit()
        .record(
            AuditEvent.of("start")
                .with("configuration", config.digest())
                .with("generations", Generation.describe(core.kms().generations())));
    resources.add((AutoCloseable) () -> core.audit().record(AuditEvent.of("stop")));
    // These wait for the token, and so have a thread of their own.
    Chores chores = resources.add(new Chores("audit"));
    chores.every(Duration.ofSeconds(1), "seal the audit log", sealer::seal);
    chores.every(Duration.ofSeconds(5), "audit ceremonies", sealer::collectCeremonies);
    chores.every(Duration.ofSeconds(10), "log the audit head", sealer::announceHead);
  }

  private void startChores() {
    Chores chores = resources.add(new Chores("chores"));
    chores.every(Duration.ofSeconds(1), "audit refusals", core.audit()::flush);
    chores.every(
        Duration.ofHours(1),
        "forget old PCK messages",
        () -> core.store().write(store -> ReplayTable.purge(store, core.clock().instant())));
  }

  private Gms startGroups() throws RefusedException {
    boolean usesXcap =
        core.boundary().get().peers().stream().anyMatch(peer -> peer.gms().xcapRoot().isPresent());
    KmsDomain own = core.kms().certificate().domain();
    return Gms.start(
        new GmsParts(core.groups(), core.wrapper(), own, core.audit(), core.clock(), meters),
        boundaryTls(usesXcap || config.listen().https().isPresent())::client,
        core.kms()::isAvailable,
        resources);
  }

  private void startHttps(Vertx vertx, InetSocketAddress address, Gms gms)
      throws RefusedException, IOException {
    int threads = Runtime.getRuntime().availableProcessors() + 1;
    Workers workers = resources.add(new Workers("https", threads, HTTP_QUEUE));
    int port =
        HttpsServer.start(
            vertx,
            address,
            tlsKey().keyManager(),
            clientTrust(),
            new PeerGate(core.boundary(), rates, workers, core.audit()),
            List.of(
                new KeyEndpoints(core.rewrapper(), core.kms()), new XcapEndpoints(gms.partner())));
    announce("HTTPS", address, port);
  }

  private void startSip(CallSettings settings, Gms gms) throws RefusedException, IOException {
    boolean usesTls = settings.listeners().stream().anyMatch(at -> at.transport() == Transport.TLS);
    SipTls tls = boundaryTls(usesTls);
    for (SipAddress bound : SipServices.start(settings, core, gms, tls, rates, resources)) {
      InetSocketAddress address = new InetSocketAddress(bound.host(), bound.port());
      announce("SIP/" + bound.transport().label(), address, bound.port());
    }
  }

  private SipTls boundaryTls(boolean withKey) throws RefusedException {
    List<KeyManager> keys = withKey ? List.of(tlsKey().keyManager()) : List.of();
    return new BoundaryTls(
        keys, readiness.getOrDefault("tls", () -> false), clientTrust(), core.boundary());
  }

  private ClientTrust clientTrust() {
    return new ClientTrust(
        core.boundary(), refusal -> core.audit().shed(AuditEvent.of("tls"), refusal.reason()));
  }

  /** Loaded when a listener first needs it, so that a gateway without TLS needs no such key. */
  private TlsKey tlsKey() throws RefusedException {
    if (tlsKey == null) {
      try {
        Token token = resources.add(Token.open(config.tls().token()));
        readiness.put("tls", token::isAvailable);
        tlsKey = TlsKey.load(token, config.tls().keyLabel());
      } catch (HsmUnavailableException e) {
        throw PseudoKms.outage(e);
      }
    }
    return tlsKey;
  }

  private Vertx newVertx() {
    FileSystemOptions noFiles =
        new FileSystemOptions().setClassPathResolvingEnabled(false).setFileCachingEnabled(false);
    Vertx vertx = Vertx.vertx(new VertxOptions().setFileSystemOptions(noFiles));
    resources.onClose(() -> vertx.close().await());
    return vertx;
  }

  private static void announce(String listener, InetSocketAddress address, int boundPort) {
    log.info("{} on {} port {}", listener, address.getHostString(), boundPort);
  }

  @Override
  public void close() {
    resources.close();
  }
}
