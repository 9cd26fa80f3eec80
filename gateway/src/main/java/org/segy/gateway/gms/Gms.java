package org.segy.gateway.gms;

import io.micrometer.core.instrument.Gauge;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import org.segy.gateway.groups.GroupDirectory;
import org.segy.gateway.groups.GroupStatus;
import org.segy.gateway.groups.Groups;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.pool.Pool;
import org.segy.gateway.runtime.Chores;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.runtime.Workers;
import org.segy.gateway.sip.SipEndpoint;
import org.segy.mikeysakke.keys.KeyType;

/**
 * Starts group management. Every node holds the keys and serves subscribers. Only the pool's owner
 * subscribes at homes, fetches documents, regroups and makes keys.
 */
public final class Gms {
  private static final Duration TICK = Duration.ofMillis(250);
  private static final Duration STOPPING = Duration.ofSeconds(10);
  private static final int QUEUE = 4096;

  private final GmsParts parts;
  private final DocumentFetcher fetcher;
  private final PartnerGms partner;
  private final SubscriberLedger ledger;

  private Gms(GmsParts parts, DocumentFetcher fetcher, PartnerGms partner) {
    this.parts = parts;
    this.fetcher = fetcher;
    this.partner = partner;
    this.ledger = new SubscriberLedger(parts);
  }

  /**
   * Loads the keys, and starts what needs no SIP. Each job has a thread, so that a revocation never
   * waits for the HSM or for a peer.
   *
   * @param tls for connections to the named peer
   */
  public static Gms start(
      GmsParts parts,
      Function<String, SSLContext> tls,
      BooleanSupplier hsmIsUp,
      Resources resources)
      throws RefusedException {
    Groups groups = parts.groups();
    Pool pool = parts.pool();
    if (pool.isOwner()) {
      groups.pseudoGms().reconcile();
    }
    groups.directory().refresh();
    XcapClient xcap = new XcapClient(tls);
    DocumentFetcher fetcher = new DocumentFetcher(parts, xcap);
    PrimaryGms primary = new PrimaryGms(parts, xcap);
    resources.add(new Chores("groups")).every(TICK, "load group keys", groups.directory()::refresh);
    resources
        .add(new Chores("group-documents"))
        .every(TICK, "fetch group documents", either(pool, fetcher::reconcile, fetcher::standBy));
    resources
        .add(new Chores("regroups"))
        .every(TICK, "regroup", either(pool, primary::reconcile, () -> {}));
    Chores.Chore makeKeys =
        () -> {
          if (hsmIsUp.getAsBoolean()) {
            groups.pseudoGms().reconcile();
          }
        };
    resources
        .add(new Chores("pseudo-gms"))
        .every(TICK, "make group keys", either(pool, makeKeys, groups.pseudoGms()::standBy));
    Gauge.builder("segy.groups.keyless", () -> keyless(groups.directory()))
        .description("Enabled groups with protected media and no current GMK")
        .register(parts.meters());
    return new Gms(parts, fetcher, new PartnerGms(parts, primary));
  }

  private static Chores.Chore either(Pool pool, Chores.Chore asOwner, Chores.Chore otherwise) {
    return () -> (pool.isOwner() ? asOwner : otherwise).run();
  }

  public PartnerGms partner() {
    return partner;
  }

  /** Call it before the endpoint starts. */
  public void serveSubscribers(SipEndpoint sip, Hops hops, Resources resources) {
    int cores = Runtime.getRuntime().availableProcessors();
    Offload wrapping =
        new Offload(resources.add(new Workers("group-notify", cores, QUEUE)), sip.loop());
    Offload screening =
        new Offload(resources.add(new Workers("group-subscribe", 1, QUEUE)), sip.loop());
    Notifier notifier = new Notifier(parts, new Publisher(parts, hops), ledger, wrapping, cores);
    sip.handle("SUBSCRIBE", new SubscribeHandler(parts, hops, notifier, screening)::subscribe);
    sip.loop().execute(notifier::watch);
    resources.add(
        (AutoCloseable)
            () -> {
              CompletableFuture.runAsync(notifier::stop, sip.loop())
                  .get(STOPPING.toSeconds(), TimeUnit.SECONDS);
              ledger.flush();
            });
  }

  /** Call it once the endpoint has started. */
  public void subscribeAtHomes(SipEndpoint sip, Hops hops, Resources resources) {
    // One thread, so that NOTIFYs are stored in the order in which they came.
    Offload reading = new Offload(resources.add(new Workers("group-intake", 1, QUEUE)), sip.loop());
    HomeSubscriptions homes =
        new HomeSubscriptions(sip, new NotifyReader(parts, hops, fetcher::changed), reading);
    resources.onClose(() -> sip.loop().execute(() -> homes.follow(List.of())));
    resources.add(new Chores("group-homes")).every(TICK, "subscribe to groups", homes::reconcile);
    Chores members = resources.add(new Chores("group-members"));
    members.every(TICK, "note who has joined", parts.groups().directory()::shareMembers);
    members.every(TICK, "note who has subscribed", new Recalls(parts, sip, hops, ledger)::round);
  }

  private static long keyless(GroupDirectory directory) {
    return directory.status().stream()
        .filter(group -> group.rules().protectsMedia() && !group.rules().isDisabled())
        .filter(group -> group.rules().home().usesMikeySakke() || !group.keys().isEmpty())
        .filter(
            group ->
                group.keys().stream()
                    .noneMatch(
                        key ->
                            key.id().type() == KeyType.GMK
                                && key.state() == GroupStatus.State.CURRENT))
        .count();
  }
}
