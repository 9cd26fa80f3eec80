package org.segy.gateway.mcdata;

import java.util.List;
import java.util.Optional;
import org.segy.gateway.audit.AuditEvent;
import org.segy.mikeysakke.keys.KeyId;

/**
 * A message that policy allows, with its sender's protection removed.
 *
 * @param pieces the plaintext of each payload part; a short message may need more from others
 * @param key the PCK that its I_MESSAGE brought
 */
record Arrival(
    Letter letter,
    Passage passage,
    List<Layers.Core> pieces,
    Optional<KeyId> key,
    Optional<Ears.Statement> ear) {

  /** The sender's end-to-end key, as far as the message shows it. */
  Optional<KeyId> keyUsed() {
    return pieces.stream().flatMap(piece -> piece.key().stream()).findFirst().or(() -> key);
  }

  AuditEvent describe(AuditEvent event) {
    return describe(letter, event.from(passage.from().name()).to(passage.to().name()));
  }

  /** What a message says is never audited. */
  static AuditEvent describe(Letter letter, AuditEvent event) {
    AuditEvent addressed = letter.address().describe(event.with("kind", letter.kind().label()));
    return letter.signalling().stream()
        .findFirst()
        .map(message -> addressed.with("message", message.header().message()))
        .orElse(addressed);
  }
}
