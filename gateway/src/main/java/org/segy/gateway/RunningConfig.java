package org.segy.gateway;

import org.segy.gateway.config.Config;
import org.segy.gateway.policy.Boundary;

/** The configuration that is in force. Only the {@link Reloader} replaces it. */
final class RunningConfig {
  private volatile Config config;

  RunningConfig(Config first) {
    this.config = first;
  }

  Config get() {
    return config;
  }

  Boundary boundary() {
    return config.boundary();
  }

  void set(Config next) {
    config = next;
  }
}
