package org.segy.gateway;

import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditSealer;
import org.segy.gateway.calls.CallSettings;
import org.segy.gateway.config.Config;
import org.segy.gateway.gms.Gms;
import org.segy.gateway.gms.GmsParts;
import org.segy.gateway.http.DataEndpoints;
import org.segy.gateway.http.HttpsServer;
import org.segy.gateway.http.KeyEndpoints;
import org.segy.gateway.http.MonitoringServer;
import org.segy.gateway.http.PeerGate;
import org.segy.gateway.http.StatusEndpoint;
import org.segy.gateway.http.XcapEndpoints;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.kms.KmsEndpoints;
import org.segy.gateway.kms.KmsService;
import org.segy.gateway.mcdata.DataParts;
import org.segy.gateway.mcdata.McData;
import org.segy.gateway.policy.RateLimits;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Checks;
import org.segy.gateway.runtime.Chores;
import org.segy.gateway.runtime.Heartbeat;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.runtime.Workers;
import org.segy.gateway.selftest.WarmUp;
import org.segy.gateway.sip.SipAddress;
import org.segy.gateway.status.Reload;
import org.segy.gateway.status.Status;
import org.segy.gateway.store.NodeTable.State;
import org.segy.gateway.store.ReplayTable;
import org.segy.kms.holder.Generation;
import org.segy.mikeysakke.keys.KmsDomain;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running service. No listener opens until the keys have loaded. */
public final class Gateway implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Gateway.class);
  private static final int HTTP_QUEUE = 64;
  private static final int STATUS_QUEUE = 8;

  private final RunningConfig config;
  private final Resources resources;
  private final PrometheusMeterRegistry meters =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Checks readiness = new Checks();
  private final Checks liveness = Checks.ofLiveness();
  private final RateLimits rates = new RateLimits(System::nanoTime);
  private final Set<SipAddress> announced = new HashSet<>();
  private final Core core;
  private final PoolService pool;
  private final OwnTls tls;
  private final Gms gms;
  private final McData data;
  private final Reloader reloader;
  private final Observer observer;
  private @Nullable PeerGate gate;
  private volatile Optional<SipServices> sip = Optional.empty();
  private volatile boolean draining;

  private Gateway(Config first, Clock clock, Resources resources) throws RefusedException {
    this.config = new RunningConfig(first);
    this.resources = resources;
    PseudoKms kms = Core.openKms(first, resources);
    this.core = Core.open(first, config::boundary, kms, clock, meters, resources);
    this.pool = PoolService.join(first, core, readiness, resources);
    this.tls = new OwnTls(core, readiness, resources);
    tls.loadIfNeeded(first);
    startAudit();
    startChores();
    this.gms = startGroups();
    this.data = startData(first);
    this.reloader = new Reloader(config, core, new Follower());
    this.observer = new Observer(core, pool, readiness, reloader, tls::certificate);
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
      gateway.listen(config);
      return gateway;
    } catch (RefusedException | IOException | RuntimeException e) {
      resources.close();
      throw e;
    }
  }

  private void listen(Config first) throws RefusedException, IOException {
    readiness.add("hsm", core.kms()::isAvailable, observer::outage);
    readiness.add("store", core.store()::isWritable, () -> first.store() + " cannot be written");
    readiness.add("service", () -> !draining, () -> "it is stopping");
    WarmUp.tables(first.boundary());

    Vertx vertx = newVertx();
    if (first.listen().https().isPresent()) {
      startHttps(vertx, first.listen().https().get());
    }
    prepareSip(first.calls(), first.calls());
    if (first.listen().metrics().isPresent()) {
      InetSocketAddress address = first.listen().metrics().get();
      int port =
          MonitoringServer.start(
              vertx, address, () -> observer.scrape(meters), liveness, readiness);
      announce("metrics", address, port);
    }
    pool.report(this::stateInPool);
  }

  /**
   * A heartbeat itself shows that the store is there. After an outage the store's check lags behind
   * it, and would have the owner hand over, which ends its patches.
   */
  private State stateInPool() {
    if (draining) {
      return State.DRAINING;
    }
    return readiness.failing().stream().allMatch("store"::equals) ? State.READY : State.UNREADY;
  }

  private boolean isReady() {
    return readiness.failing().isEmpty();
  }

  /** Logs the line that says so. */
  public void announceReady() {
    log.info(
        "ready as {}, certificate fingerprint {}",
        config.get().kms().uri(),
        observer.fingerprint());
  }

  public Checks liveness() {
    return liveness;
  }

  /** Blocks. */
  public Status status() {
    return observer.status(sip.isPresent() ? sip.get().calls() : Optional.of(List.of()));
  }

  /** Blocks until the file is in force, or has been refused. */
  public Reload reload(Path file) {
    return reloader.reload(file);
  }

  /** Fails readiness, refuses new calls, and gives those in progress a while to end. */
  public void drain() {
    draining = true;
    reloader.stop();
    log.info("stopping; calls may go on for {} s", config.get().drain().toSeconds());
    sip.ifPresent(services -> services.drain(config.get().drain()));
    pool.awaitHandOver();
  }

  private final class Follower implements Reloader.Follower {
    @Override
    public void prepare(Config next) throws RefusedException, IOException {
      WarmUp.tables(next.boundary());
      tls.loadIfNeeded(next);
      prepareSip(config.get().calls(), next.calls());
    }

    @Override
    public void follow(Config previous, Config next, Runnable swap) {
      sip.ifPresentOrElse(services -> services.follow(previous, next, swap), swap);
      if (gate != null) {
        gate.dropStrangers();
      }
      tls.refresh();
      try {
        core.groups().directory().refresh(); // Or the groups would lag behind the reload's answer.
      } catch (RefusedException e) {
        log.warn("the groups will follow when they can: {}", e.getMessage());
      }
    }
  }

  private void startAudit() throws RefusedException {
    AuditSealer sealer = core.sealer();
    sealer.collectCeremonies();
    core.audit()
        .record(
            AuditEvent.of("start")
                .with("configuration", config.get().digest())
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

    KmsDomain own = core.kms().certificate().domain();
    return Gms.start(
        new GmsParts(
            core.groups(),
            core.wrapper(),
            own,
            core.store(),
            pool.pool(),
            core.audit(),
            core.clock(),
            meters),
        tls::client,
        core.kms()::isAvailable,
        resources);
  }

  private McData startData(Config first) {
    DataParts parts =
        new DataParts(
            core.boundary(),
            core.keyring(),
            core.groups().directory(),
            core.store(),
            core.audit(),
            first.clockWindow(),
            meters);
    return McData.start(parts, first.spool(), tls::client, resources);
  }

  private void startHttps(Vertx vertx, InetSocketAddress address) throws IOException {
    int threads = Runtime.getRuntime().availableProcessors() + 1;
    Workers workers = resources.add(new Workers("https", threads, HTTP_QUEUE));
    gate = new PeerGate(core.boundary(), rates, workers, core.audit());
    Workers ofStatus = resources.add(new Workers("status", 1, STATUS_QUEUE));
    int port =
        HttpsServer.start(
            vertx,
            address,
            tls.key().keyManager(),
            tls.peers().andOperators(),
            gate,
            List.of(
                new StatusEndpoint(core.boundary(), this::status, ofStatus, core.audit()),
                new KeyEndpoints(core.rewrapper(), core.kms()),
                new XcapEndpoints(gms.partner()),
                new DataEndpoints(data.files(), data.monp()),
                kmsInterface()));
    data.hostAt(address, port);
    announce("HTTPS", address, port);
  }

  private KmsEndpoints kmsInterface() {
    return new KmsEndpoints(
        new KmsService(
            config.get().kms().uri(),
            core.boundary(),
            core.kms(),
            core.audit(),
            core.clock(),
            config.get().clockWindow()),
        rates,
        resources.add(new Workers("kms", 2, HTTP_QUEUE)));
  }

  /**
   * Binds the ports of the coming peers, starting SIP with the present ones if it is not yet on.
   */
  private void prepareSip(CallSettings present, CallSettings coming)
      throws RefusedException, IOException {
    if (coming.peers().isEmpty()) {
      return;
    } else if (sip.isEmpty()) {
      var parts = new SipServices.Parts(core, pool.pool(), gms, data, tls.contexts(), rates);
      sip = Optional.of(resources.add(SipServices.start(present, parts)));
      sip.get().watch(liveness, this::isReady);
    }
    for (SipAddress bound : sip.get().bindFor(coming)) {
      if (announced.add(bound)) {
        InetSocketAddress address = new InetSocketAddress(bound.host(), bound.port());
        announce("SIP/" + bound.transport().label(), address, bound.port());
      }
    }
  }

  private Vertx newVertx() {
    FileSystemOptions noFiles =
        new FileSystemOptions().setClassPathResolvingEnabled(false).setFileCachingEnabled(false);
    Vertx vertx = Vertx.vertx(new VertxOptions().setFileSystemOptions(noFiles));
    resources.onClose(() -> vertx.close().await());
    // The listeners that this thread starts all run on this context.
    Context loop = vertx.getOrCreateContext();
    liveness.add(
        "http", new Heartbeat(task -> loop.runOnContext(unused -> task.run()), System::nanoTime));
    return vertx;
  }

  private static void announce(String listener, InetSocketAddress address, int boundPort) {
    log.info("{} on {} port {}", listener, address.getHostString(), boundPort);
  }

  @Override
  public void close() {
    reloader.stop();
    resources.close();
  }
}
