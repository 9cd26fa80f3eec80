package org.segy.gateway.policy;

import java.util.Set;

/** Lets some services start from one peer towards another. */
public record Route(String from, String to, Set<Service> allow, Keys keys) {
  /** Whether two MC peers share their media keys. */
  public enum Keys {
    /** Key, key ID and RAND cross, so speech can cross still encrypted. */
    SAME,
    /** Each side has a key of its own, and the gateway re-encrypts. */
    SEPARATE
  }
}
