package org.segy.gateway.cli;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import org.segy.gateway.Core;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.audit.AuditSealer;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigFile;
import org.segy.gateway.config.HolderConfig;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.pool.RootWitness;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.store.Store;
import org.segy.hsm.HsmUnavailableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where a ceremony is recorded. The gateway's user writes to the audit log. The key holder's user
 * cannot, and so leaves a note that the gateway collects.
 */
final class Minutes implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Minutes.class);

  private final Resources resources = new Resources();
  private final Pen pen;

  private interface Pen {
    void write(String ceremony, Map<String, String> facts)
        throws RefusedException, HsmUnavailableException;
  }

  /** A ceremony, which adds to the facts as it goes. */
  interface Act {
    void perform(Map<String, String> facts)
        throws RefusedException, HsmUnavailableException, IOException;
  }

  private Minutes(ConfigFile file) throws RefusedException, IOException {
    if (file instanceof HolderConfig holder) {
      holder.state().prepare();
      pen = (ceremony, facts) -> holder.state().note(Instant.now(), ceremony, facts);
    } else {
      Config config = (Config) file;
      Store store = resources.add(Store.open(config.store()));
      AuditLog audit =
          new AuditLog(store, config.node(), Clock.systemUTC(), new SimpleMeterRegistry());
      resources.onClose(() -> seal(config, store, audit));
      pen = (ceremony, facts) -> audit.record(AuditEvent.of(ceremony).withAll(facts));
    }
  }

  /** Holds a ceremony, unless it could not be recorded, and records how it ended. */
  static void hold(ConfigFile file, String ceremony, Act act)
      throws RefusedException, HsmUnavailableException, IOException {
    Map<String, String> facts = new LinkedHashMap<>();
    facts.put("user", System.getenv().getOrDefault("SUDO_USER", System.getProperty("user.name")));
    try (Minutes minutes = new Minutes(file)) {
      try {
        act.perform(facts);
      } catch (RefusedException | HsmUnavailableException | IOException | RuntimeException e) {
        if (e instanceof RefusedException refusal) {
          facts.put("refused", refusal.reason().label());
        }
        facts.put("failed", String.valueOf(e.getMessage()));
        minutes.pen.write(ceremony, facts);
        throw e;
      }
      minutes.pen.write(ceremony, facts);
    }
  }

  /** Records something that has been done, or is about to be. */
  static void record(ConfigFile file, String ceremony, Map<String, String> what)
      throws RefusedException, HsmUnavailableException, IOException {
    hold(file, ceremony, facts -> facts.putAll(what));
  }

  private static void seal(Config config, Store store, AuditLog audit) {
    try (Resources opened = new Resources()) {
      PseudoKms kms = Core.openKms(config, opened);
      if (config.isPooled()) {
        RootWitness.check(store, kms); // A seal under another root would spoil the chain for good.
      }
      new AuditSealer(audit, kms.notary(), new SimpleMeterRegistry()).finish();
    } catch (RefusedException e) {
      log.debug("the service will seal the record, once there is a root: {}", e.getMessage());
    }
  }

  @Override
  public void close() {
    resources.close();
  }
}
