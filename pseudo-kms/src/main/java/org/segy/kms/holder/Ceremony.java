package org.segy.kms.holder;

import java.time.Instant;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** Something that was done on the key holder's side, where the audit log is out of reach. */
public record Ceremony(String id, Instant time, String name, Map<String, String> facts) {
  public Ceremony {
    facts = Collections.unmodifiableMap(new TreeMap<>(facts));
  }
}
