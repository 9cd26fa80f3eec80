package org.segy.gateway.mcdata;

import java.util.Optional;
import org.segy.gateway.audit.AuditEvent;

/**
 * Who sends a message to whom, in MC service IDs.
 *
 * @param sender {@link #SERVER} if an interworking function speaks for itself
 * @param recipient absent when a member writes to a group
 */
record Address(String sender, Optional<String> recipient, Optional<String> group, Leg leg) {
  static final String SERVER = "";

  /** Which side of the controlling function the message is on. A group's is at its home. */
  enum Leg {
    TO_CONTROLLER,
    TO_RECIPIENT,
    /** Plain SIP does not say. */
    EITHER
  }

  /** From the headers of plain SIP, where a member writes to the group's own address. */
  static Address of(String sender, String addressee, Optional<String> group) {
    if (group.filter(addressee::equals).isPresent()) {
      return new Address(sender, Optional.empty(), group, Leg.TO_CONTROLLER);
    }
    return new Address(
        sender, Optional.of(addressee), group, group.isPresent() ? Leg.TO_RECIPIENT : Leg.EITHER);
  }

  /** The recipient, or failing that the group. */
  String addressee() {
    return recipient.or(() -> group).orElseThrow();
  }

  /** The way back, for a notification. */
  Address reversed() {
    return new Address(
        addressee(),
        Optional.of(sender),
        group,
        leg == Leg.TO_CONTROLLER ? Leg.TO_RECIPIENT : Leg.TO_CONTROLLER);
  }

  AuditEvent describe(AuditEvent event) {
    AuditEvent named = sender.equals(SERVER) ? event : event.with("sender", sender);
    AuditEvent addressed = recipient.map(user -> named.with("recipient", user)).orElse(named);
    return group.map(id -> addressed.with("group", id)).orElse(addressed);
  }
}
