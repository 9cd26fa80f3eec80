package org.segy.gateway.policy;

import java.util.Locale;

/** What a route can allow. */
public enum Service {
  /** Private calls, and their PCKs. */
  PRIVATE_CALL,
  GROUP_CALL,
  /** GMKs and MKFCs. */
  GROUP_KEY,
  /** MCData. */
  DATA;

  /** The name in the configuration file. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
