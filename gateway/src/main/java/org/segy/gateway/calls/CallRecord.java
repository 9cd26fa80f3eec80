package org.segy.gateway.calls;

import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.sip.SipResponse;

/** What the audit log is to say of one call. It gathers facts as the call goes on. */
final class CallRecord {
  private final String id = UUID.randomUUID().toString();
  private AuditEvent facts;
  private Optional<SipResponse> farRefusal = Optional.empty();
  private long answeredAt;
  private boolean answered;

  CallRecord(AuditEvent start) {
    this.facts = start.with("call", id);
  }

  /** The {@code call} event, as far as it is known. */
  AuditEvent facts() {
    return facts;
  }

  void note(Invitation invitation) {
    facts =
        facts
            .with("type", invitation.type())
            .with("caller", invitation.caller())
            .with("callee", String.join(" ", invitation.callees()))
            .with("urgent", invitation.marks().isUrgent());
    invitation.group().ifPresent(group -> facts = facts.with("group", group.id()));
  }

  void noteFarPeer(String name) {
    facts = facts.to(name);
  }

  void noteRefusal(SipResponse refusal) {
    farRefusal = Optional.of(refusal);
  }

  void noteAnswer() {
    answered = true;
    answeredAt = System.nanoTime();
  }

  boolean isAnswered() {
    return answered;
  }

  /** The time since the call was answered. */
  Duration length() {
    return Duration.ofNanos(answered ? System.nanoTime() - answeredAt : 0);
  }

  /** For a call that was passed on. */
  AuditEvent end() {
    return withFarRefusal(
        AuditEvent.of("call-end")
            .with("call", id)
            .with("answered", answered)
            .with("seconds", length().toSeconds()));
  }

  /** For a call that was neither passed on nor refused, and so has no other record. */
  AuditEvent abandoned(String outcome) {
    return withFarRefusal(facts).with("outcome", outcome);
  }

  private AuditEvent withFarRefusal(AuditEvent event) {
    return farRefusal
        .map(
            refusal ->
                event
                    .with("status", refusal.status())
                    .with("warning", String.join(", ", refusal.headers().items("Warning"))))
        .orElse(event);
  }
}
