package org.segy.gateway;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.segy.gateway.affiliation.AffiliationService;
import org.segy.gateway.calls.CallSettings;
import org.segy.gateway.calls.Calls;
import org.segy.gateway.calls.LiveCall;
import org.segy.gateway.config.Config;
import org.segy.gateway.gms.Gms;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.hops.Spks;
import org.segy.gateway.mcdata.McData;
import org.segy.gateway.media.MediaRelay;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerTls;
import org.segy.gateway.policy.RateLimits;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.pool.Pool;
import org.segy.gateway.runtime.Checks;
import org.segy.gateway.runtime.Chores;
import org.segy.gateway.runtime.Heartbeat;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.sip.SipAddress;
import org.segy.gateway.sip.SipEndpoint;
import org.segy.gateway.sip.SipLoop;
import org.segy.gateway.sip.SipPeer;
import org.segy.gateway.sip.SipTls;
import org.segy.gateway.store.IndexTable;

/** The SIP endpoint, and what runs on it. */
final class SipServices implements AutoCloseable {
  private static final int LISTING_SECONDS = 5;

  private final SipEndpoint sip;
  private final MediaRelay relay;
  private final Calls calls;
  private final Resources resources;

  private SipServices(SipEndpoint sip, MediaRelay relay, Calls calls, Resources resources) {
    this.sip = sip;
    this.relay = relay;
    this.calls = calls;
    this.resources = resources;
  }

  /** The parts of the gateway that SIP is built on. */
  record Parts(Core core, Pool pool, Gms gms, McData data, SipTls tls, RateLimits rates) {}

  /** Starts everything, or else closes what it had opened: a reload may fail and be tried again. */
  static SipServices start(CallSettings settings, Parts gateway)
      throws RefusedException, IOException {
    Resources resources = new Resources();
    try {
      return start(settings, gateway, resources);
    } catch (RefusedException | IOException | RuntimeException e) {
      resources.close();
      throw e;
    }
  }

  private static SipServices start(CallSettings settings, Parts gateway, Resources resources)
      throws RefusedException, IOException {
    Core core = gateway.core();
    Hops hops =
        new Hops(settings.peers(), resources.add(new Spks(core.store(), core.kms(), core.audit())));

    MediaRelay relay =
        resources.add(
            new MediaRelay(settings.media(), new IndexTable(core.store()), core.meters()));

    Chores.Chore loadSpks = () -> hops.loadSpks(relay::reserveFor);
    loadSpks.run();
    resources.add(new Chores("spk")).every(Duration.ofSeconds(1), "load SPKs", loadSpks);
    SipEndpoint sip =
        resources.add(
            SipEndpoint.bind(
                new SipLoop(),
                settings.listeners(),
                peersOf(settings),
                gateway.tls(),
                core.meters()));
    Calls.Parts parts =
        new Calls.Parts(
            sip,
            relay,
            hops,
            core.boundary(),
            core.keyring(),
            core.groups().directory(),
            gateway.rates(),
            gateway.pool(),
            core.audit(),
            core.meters());
    Calls calls =
        Calls.start(
            settings, parts, AffiliationService.start(parts, core.store(), resources), resources);
    gateway.gms().serveSubscribers(sip, hops, resources);
    gateway.data().serve(sip, hops, gateway.rates(), resources);
    sip.start();
    gateway.gms().subscribeAtHomes(sip, hops, resources);
    return new SipServices(sip, relay, calls, resources);
  }

  private static List<SipPeer> peersOf(CallSettings settings) {
    return settings.peers().values().stream().map(HopSettings::sip).toList();
  }

  void watch(Checks liveness, BooleanSupplier ready) {
    sip.readyWhen(ready);
    liveness.add("sip", new Heartbeat(sip.loop(), System::nanoTime));
    liveness.add("media", () -> relay.hasTurnedWithin(Heartbeat.PATIENCE));
  }

  /** Returns all the addresses that it now listens on. */
  List<SipAddress> bindFor(CallSettings settings) throws IOException {
    sip.bindFor(peersOf(settings));
    return sip.listening();
  }

  /** In one turn of the loop, and calls first, so that a removed peer is still sent their BYEs. */
  void follow(Config previous, Config next, Runnable swap) {
    Set<String> distrusted =
        previous.boundary().peers().stream()
            .filter(old -> !trustsStill(next.boundary(), old))
            .map(Peer::name)
            .collect(Collectors.toSet());
    Runnable change =
        () -> {
          calls.follow(next.calls(), swap);
          sip.follow(peersOf(next.calls()), distrusted);
        };
    CompletableFuture.runAsync(change, sip.loop()).join();
  }

  private static boolean trustsStill(Boundary next, Peer old) {
    Optional<PeerTls> now = next.findPeer(old.name()).flatMap(Peer::tls);
    return old.tls().isEmpty() || now.filter(trust -> trust.covers(old.tls().get())).isPresent();
  }

  /** Empty if the loop does not answer. */
  Optional<List<LiveCall>> calls() {
    return CompletableFuture.supplyAsync(() -> Optional.of(calls.list()), sip.loop())
        .completeOnTimeout(Optional.empty(), LISTING_SECONDS, TimeUnit.SECONDS)
        .join();
  }

  void drain(Duration longest) {
    sip.drain();
    calls.drain(longest);
  }

  @Override
  public void close() {
    resources.close();
  }
}
