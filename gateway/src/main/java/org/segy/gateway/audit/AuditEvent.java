package org.segy.gateway.audit;

import static org.segy.kms.text.Text.printable;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Something that happened, with the facts known about it. It is immutable, so an attempt can gather
 * facts as it goes and end as either a success or a refusal. No fact may be a secret.
 */
public final class AuditEvent {
  /** A peer chooses some of the text, and must not be able to fill the disk with it. */
  private static final int MAX_VALUE = 1000;

  private final String name;
  private final Map<String, String> facts;

  private AuditEvent(String name, Map<String, String> facts) {
    this.name = name;
    this.facts = facts;
  }

  /** The name comes from the code, never from a peer: it is also a metric label. */
  public static AuditEvent of(String name) {
    return new AuditEvent(name, Map.of());
  }

  /** Names the configured peer that started this. */
  public AuditEvent from(String peer) {
    return with("from", peer);
  }

  /** Names the configured peer at the far side. */
  public AuditEvent to(String peer) {
    return with("to", peer);
  }

  public AuditEvent with(String fact, Object value) {
    String text = value.toString();
    Map<String, String> more = new LinkedHashMap<>(facts);
    more.put(fact, text.length() > MAX_VALUE ? text.substring(0, MAX_VALUE) + "..." : text);
    return new AuditEvent(name, more);
  }

  public AuditEvent withAll(Map<String, String> more) {
    AuditEvent event = this;
    for (Map.Entry<String, String> fact : more.entrySet()) {
      event = event.with(fact.getKey(), fact.getValue());
    }
    return event;
  }

  @Override
  public String toString() {
    return printable(name + facts);
  }

  String name() {
    return name;
  }

  Map<String, String> facts() {
    return Collections.unmodifiableMap(facts);
  }

  String peer() {
    return facts.getOrDefault("from", "");
  }
}
