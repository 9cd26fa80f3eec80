package org.segy.hsm;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Whether a token is in service. Listeners hear of each change once, and in order. */
final class Availability {
  private static final Logger LOG = LoggerFactory.getLogger(Token.class);

  private final TokenSettings settings;
  private final List<Token.Listener> listeners = new CopyOnWriteArrayList<>();
  private volatile @Nullable String outage;
  private boolean started;
  private boolean closed;

  Availability(TokenSettings settings) {
    this.settings = settings;
  }

  void addListener(Token.Listener listener) {
    listeners.add(listener);
  }

  Optional<String> outage() {
    return Optional.ofNullable(outage);
  }

  void require() throws HsmUnavailableException {
    String cause = outage;
    if (cause != null) {
      throw new HsmUnavailableException(cause);
    }
  }

  /** Until now a failure was for the opener to report, and so was not logged. */
  synchronized void started() {
    started = true;
  }

  synchronized void lost(String cause) {
    if (started && !closed && !cause.equals(outage)) {
      LOG.error("Out of service: {}", cause);
      takeOutOfService(cause);
    }
  }

  synchronized void restored() {
    if (!closed) {
      outage = null;
      LOG.info("Back in service: {}", settings);
      tell(Token.Listener::restored);
    }
  }

  /** Returns false if it was closed already. */
  synchronized boolean close() {
    if (closed) {
      return false;
    }
    closed = true;
    takeOutOfService(settings + " has been closed");
    return true;
  }

  private void takeOutOfService(String cause) {
    boolean wasAvailable = outage == null;
    outage = cause;
    if (wasAvailable) {
      tell(listener -> listener.lost(cause));
    }
  }

  private void tell(Consumer<Token.Listener> news) {
    for (Token.Listener listener : listeners) {
      try {
        news.accept(listener);
      } catch (RuntimeException e) {
        LOG.error("A token listener failed", e);
      }
    }
  }
}
