package org.segy.kms.holder;

import java.util.List;
import java.util.Optional;
import org.segy.hsm.HsmUnavailableException;

/** The key holder's part in the audit log. */
public interface Notary {
  /**
   * Seals the head of a chain. A key holder in its own process never makes two seals with one
   * serial number: asked to go back, it returns its {@link #latest} instead.
   */
  AuditSeal seal(String node, long serial, long number, String link) throws HsmUnavailableException;

  boolean isGenuine(String node, AuditSeal seal) throws HsmUnavailableException;

  /** The last seal that it made for a node. Only a key holder in its own process remembers. */
  Optional<AuditSeal> latest(String node) throws HsmUnavailableException;

  /** The latest ceremonies, oldest first. */
  List<Ceremony> ceremonies() throws HsmUnavailableException;
}
