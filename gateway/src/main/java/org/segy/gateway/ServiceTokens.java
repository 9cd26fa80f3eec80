package org.segy.gateway;

import org.segy.gateway.config.ConfigException;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.Token;
import org.segy.hsm.TokenSettings;

/** Opens a token for a process that systemd restarts. */
final class ServiceTokens {
  private ServiceTokens() {}

  /** A wrong PIN is a bad configuration, which is not retried: each retry would spend a try. */
  static Token open(TokenSettings settings) throws HsmUnavailableException {
    try {
      return Token.open(settings);
    } catch (HsmUnavailableException e) {
      if (e.isWrongPin()) {
        throw new ConfigException(e.getMessage());
      }
      throw e;
    }
  }
}
