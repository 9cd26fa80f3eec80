package org.segy.gateway;

import java.io.IOException;
import java.time.Clock;
import java.util.Map;
import java.util.Optional;
import org.segy.gateway.config.HolderConfig;
import org.segy.gateway.runtime.Checks;
import org.segy.gateway.runtime.Resources;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.Token;
import org.segy.kms.holder.Ceremony;
import org.segy.kms.holder.Generation;
import org.segy.kms.holder.HolderState;
import org.segy.kms.holder.TokenKeyHolder;
import org.segy.kms.remote.KeyHolderServer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running key holder: the only process with the root's PIN. It has no network and no store. */
public final class KeyHolderService implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(KeyHolderService.class);
  private static final String CONFIGURED = "key-holder-configuration";

  private final Resources resources = new Resources();
  private final Checks liveness = Checks.ofLiveness();

  private KeyHolderService() {}

  /** Opens the token and then the socket, or else closes what it had opened. */
  public static KeyHolderService start(HolderConfig config, Clock clock)
      throws HsmUnavailableException, IOException {
    KeyHolderService service = new KeyHolderService();
    try {
      service.run(config, clock);
      return service;
    } catch (HsmUnavailableException | IOException | RuntimeException e) {
      service.close();
      throw e;
    }
  }

  private void run(HolderConfig config, Clock clock) throws HsmUnavailableException, IOException {
    config.state().prepare();
    Token token = resources.add(ServiceTokens.open(config.root().token()));
    TokenKeyHolder holder = resources.add(new TokenKeyHolder(token, config.root().holder(), clock));
    String generations = Generation.describe(holder.generations());
    noteIfChanged(
        config.state(),
        clock,
        Map.of("configuration", config.digest(), "generations", generations));
    KeyHolderServer server =
        resources.add(
            KeyHolderServer.start(
                holder, config.socket(), config.users(), config.identities()::contains));
    liveness.add("socket", server::isAccepting);
    // Only a new process gets out of a module that hangs, and calls in progress outlive this one.
    liveness.add("module", () -> !token.isHung());
    log.info(
        "ready as {} on {}, generations {}", config.root().uri(), config.socket(), generations);
  }

  public Checks liveness() {
    return liveness;
  }

  /** Not at every start, or a crash loop would bury the other ceremonies. */
  private static void noteIfChanged(HolderState state, Clock clock, Map<String, String> facts)
      throws HsmUnavailableException {
    Optional<Map<String, String>> before =
        state.ceremonies().stream()
            .filter(ceremony -> ceremony.name().equals(CONFIGURED))
            .map(Ceremony::facts)
            .reduce((earlier, later) -> later);
    if (!before.equals(Optional.of(facts))) {
      state.note(clock.instant(), CONFIGURED, facts);
    }
  }

  @Override
  public void close() {
    resources.close();
  }
}
