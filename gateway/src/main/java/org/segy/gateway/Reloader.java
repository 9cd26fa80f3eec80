package org.segy.gateway;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigException;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.status.Reload;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Replaces the running configuration: whole or not at all, one reload at a time, and audited. */
final class Reloader {
  private static final Logger log = LoggerFactory.getLogger(Reloader.class);

  /** The parts that do not ask for the boundary anew at each request. */
  interface Follower {
    /** Does all that can fail, and changes nothing that a peer could notice. */
    void prepare(Config next) throws RefusedException, IOException;

    /** Runs {@code swap}, which puts the new boundary in force, and follows it. */
    void follow(Config previous, Config next, Runnable swap);
  }

  private final RunningConfig current;
  private final Core core;
  private final Follower follower;
  private volatile Optional<Reload> last = Optional.empty();
  private boolean stopped;

  Reloader(RunningConfig current, Core core, Follower follower) {
    this.current = current;
    this.core = core;
    this.follower = follower;
  }

  Config config() {
    return current.get();
  }

  Optional<Reload> last() {
    return last;
  }

  /** Blocks. Whatever goes wrong, the old configuration runs on. */
  synchronized Reload reload(Path file) {
    AuditEvent attempt = AuditEvent.of("reload").with("file", file);
    Reload outcome;
    try {
      String changes = apply(file, attempt);
      log.info("reloaded {}: {}", file, changes);
      outcome = new Reload(core.clock().instant(), Optional.empty(), changes);
    } catch (RefusedException e) {
      log.error("the old configuration stays in force: {}", e.getMessage());
      core.audit().refused(attempt, e);
      outcome = new Reload(core.clock().instant(), Optional.of(e.reason()), e.getMessage());
    }
    last = Optional.of(outcome);
    return outcome;
  }

  /** Waits for a reload that is under way, and refuses any more. */
  synchronized void stop() {
    stopped = true;
  }

  private String apply(Path file, AuditEvent attempt) throws RefusedException {
    if (stopped) {
      throw new RefusedException(Refusal.BUSY, "the gateway is stopping");
    }
    Config previous = current.get();
    Config next = prepare(file, previous);
    String changes = changes(previous, next);
    core.audit().record(attempt.with("configuration", next.digest()).with("changes", changes));
    follower.follow(previous, next, () -> current.set(next));
    return changes;
  }

  private Config prepare(Path file, Config previous) throws RefusedException {
    try {
      Config next = Config.read(file);
      var fixed = previous.written().needingRestart(next.written());
      if (!fixed.isEmpty()) {
        throw new ConfigException(file + ": only a restart can change " + String.join(", ", fixed));
      }
      follower.prepare(next);
      return next;
    } catch (ConfigException | IOException e) {
      throw new RefusedException(Refusal.BAD_CONFIGURATION, String.valueOf(e.getMessage()));
    }
  }

  /** A certificate's file can change while the configuration's own text does not. */
  private static String changes(Config previous, Config next) {
    Set<String> changed = new TreeSet<>(previous.written().changedIn(next.written()));
    for (Peer peer : next.boundary().peers()) {
      if (previous
          .boundary()
          .findPeer(peer.name())
          .filter(old -> trustsAlike(old, peer))
          .isEmpty()) {
        changed.add("peers." + peer);
      }
    }
    if (!previous.boundary().operators().equals(next.boundary().operators())) {
      changed.add("operators");
    }
    if (!previous.boundary().dispatcher().equals(next.boundary().dispatcher())) {
      changed.add("dispatcher");
    }
    return changed.isEmpty() ? "nothing changed" : "changed " + String.join(", ", changed);
  }

  private static boolean trustsAlike(Peer one, Peer other) {
    return one.tls().equals(other.tls())
        && one.keying().certificates().equals(other.keying().certificates());
  }
}
