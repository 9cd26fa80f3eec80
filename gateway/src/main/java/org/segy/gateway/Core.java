package org.segy.gateway;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.function.Supplier;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.audit.AuditSealer;
import org.segy.gateway.calls.Keyring;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigFile;
import org.segy.gateway.groups.Groups;
import org.segy.gateway.keys.KeyOpener;
import org.segy.gateway.keys.KeyWrapper;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.pool.RootWitness;
import org.segy.gateway.rewrap.Rewrapper;
import org.segy.gateway.runtime.AllCores;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.store.Store;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.Token;
import org.segy.kms.holder.TokenKeyHolder;
import org.segy.kms.remote.RemoteKeyHolder;

/** The gateway without its listeners: what both the service and the commands work through. */
public record Core(
    Supplier<Boundary> boundary,
    Clock clock,
    MeterRegistry meters,
    PseudoKms kms,
    Store store,
    AuditLog audit,
    AuditSealer sealer,
    KeyOpener opener,
    KeyWrapper wrapper,
    Groups groups,
    Rewrapper rewrapper) {

  /** Opens the token and the store, which stay open until the resources are closed. */
  public static Core open(Config config, Clock clock, MeterRegistry meters, Resources resources)
      throws RefusedException {
    return open(config, openKms(config, resources), clock, meters, resources);
  }

  /** The same, around a key holder that is already open. */
  public static Core open(
      Config config, PseudoKms kms, Clock clock, MeterRegistry meters, Resources resources)
      throws RefusedException {
    return open(config, config::boundary, kms, clock, meters, resources);
  }

  /** For the service, whose boundary changes with a reload. */
  static Core open(
      Config config,
      Supplier<Boundary> boundary,
      PseudoKms kms,
      Clock clock,
      MeterRegistry meters,
      Resources resources)
      throws RefusedException {
    Store store = resources.add(Store.open(config.store()));
    if (config.isPooled()) {
      RootWitness.claim(store, kms);
    }
    AuditLog audit = new AuditLog(store, config.node(), clock, meters);
    AuditSealer sealer = new AuditSealer(audit, kms.notary(), meters);
    resources.onClose(sealer::finish);
    KeyOpener opener = new KeyOpener(kms, config.clockWindow(), clock, meters);
    KeyWrapper wrapper = new KeyWrapper(kms, resources.add(new AllCores()));
    Groups groups =
        resources.add(
            Groups.open(new Groups.Parts(boundary, kms, opener, store, audit, clock, meters)));
    Rewrapper rewrapper = new Rewrapper(groups, opener, wrapper, audit, clock, meters);
    return new Core(
        boundary, clock, meters, kms, store, audit, sealer, opener, wrapper, groups, rewrapper);
  }

  Keyring keyring() {
    return new Keyring(kms, opener, wrapper, clock);
  }

  /** Opens only the pseudo-KMS. It fails if the token holds no root, or the key holder is away. */
  public static PseudoKms openKms(ConfigFile config, Resources resources) throws RefusedException {
    try {
      if (config.kms() instanceof Config.Remote remote) {
        return new PseudoKms(resources.add(new RemoteKeyHolder(remote.holder(), remote.uri())));
      }
      Config.Root root = (Config.Root) config.kms();
      Token token = resources.add(Token.open(root.token()));
      return new PseudoKms(
          resources.add(new TokenKeyHolder(token, root.holder(), Clock.systemUTC())));
    } catch (HsmUnavailableException e) {
      throw PseudoKms.outage(e);
    }
  }
}
