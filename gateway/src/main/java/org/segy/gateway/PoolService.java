package org.segy.gateway;

import io.micrometer.core.instrument.Gauge;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.segy.gateway.config.Config;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.pool.Membership;
import org.segy.gateway.pool.Pool;
import org.segy.gateway.runtime.Checks;
import org.segy.gateway.runtime.Chores;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.store.NodeTable;
import org.segy.kms.holder.Generation;
import org.segy.mikeysakke.keys.KmsDomain;

/** Has the running gateway join its pool, if its store is one that is shared. */
final class PoolService {
  private static final Duration HAND_OVER = Duration.ofSeconds(2);

  private final Optional<Membership> membership;
  private final Pool pool;
  private volatile Supplier<NodeTable.State> state = () -> NodeTable.State.UNREADY;

  private PoolService(Optional<Membership> membership) {
    this.membership = membership;
    this.pool = membership.isPresent() ? membership.get() : Pool.ofOne();
  }

  /** It stays in the pool until the resources are closed. */
  static PoolService join(Config config, Core core, Checks readiness, Resources resources)
      throws RefusedException {
    if (!config.isPooled()) {
      return new PoolService(Optional.empty());
    }
    Membership membership =
        new Membership(core.store(), config.node(), describe(core.kms()), System::nanoTime);
    membership.join();
    resources.add(membership);
    PoolService service = new PoolService(Optional.of(membership));
    resources
        .add(new Chores("pool"))
        .every(Membership.PULSE, "reach the pool", () -> membership.beat(service.state.get()));
    // This waits for the key holder, which a heartbeat never may.
    resources
        .add(new Chores("pool-kms"))
        .every(
            Duration.ofSeconds(5),
            "follow the pseudo-KMS",
            () -> membership.describeKms(describe(core.kms())));
    readiness.add("pool", membership::isMember, () -> "another process has this node's name");
    measure(membership, core);
    return service;
  }

  private static List<String> describe(PseudoKms kms) throws RefusedException {
    return kms.generations().stream().map(PoolService::describe).toList();
  }

  /** Under one root, these decide the keys. */
  private static String describe(Generation generation) {
    KmsDomain domain = generation.certificate().domain();
    return "%s (generation %d, key period %d from %d)"
        .formatted(
            domain.uri(), generation.number(), domain.period().seconds(), domain.period().offset());
  }

  private static void measure(Membership membership, Core core) {
    Gauge.builder("segy.pool.owner", () -> membership.isOwner() ? 1 : 0)
        .description("Whether this node does the work that must happen once")
        .register(core.meters());
    Gauge.builder(
            "segy.pool.nodes.ready",
            () -> membership.nodes().stream().filter(Membership.Node::isReady).count())
        .description("Nodes that were ready at this one's last heartbeat")
        .register(core.meters());
  }

  Pool pool() {
    return pool;
  }

  /** None for a single node. */
  List<Membership.Node> nodes() {
    return membership.map(Membership::nodes).orElse(List.of());
  }

  /** Says what the heartbeat reports from now on. Until then the node counts as unready. */
  void report(Supplier<NodeTable.State> source) {
    state = source;
  }

  /** Waits a moment for another node to take this one's work, if one can. */
  void awaitHandOver() {
    long deadline = System.nanoTime() + HAND_OVER.toNanos();
    while (pool.wasLastOwner() && pool.hasStandby() && System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(Membership.PULSE.toNanos() / 5);
    }
  }
}
