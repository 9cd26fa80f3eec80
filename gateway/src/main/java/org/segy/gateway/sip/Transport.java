package org.segy.gateway.sip;

import java.util.Locale;

/** What carries SIP. TLS is always mutual. */
public enum Transport {
  UDP,
  TCP,
  TLS;

  /** The value of a URI's {@code transport} parameter. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
