package org.segy.gateway.affiliation;

import java.util.function.Supplier;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.groups.GroupDirectory;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Workers;
import org.segy.gateway.sip.SipEndpoint;
import org.segy.gateway.sip.SipRequest;

/** What the parts of affiliation share. */
record Desk(
    SipEndpoint sip,
    Hops hops,
    Supplier<Boundary> boundary,
    GroupDirectory directory,
    AuditLog audit,
    Workers workers) {
  static final String EVENT = "affiliation";

  SipRequest request(Publish publish, Peer home) throws RefusedException {
    try (Hop hop = hops.open(home)) {
      return publish.towards(hop);
    }
  }

  static AuditEvent describe(AuditEvent event, Publish publish) {
    return event
        .with("group", publish.seat().group())
        .with("member", publish.seat().member())
        .with("affiliated", publish.affiliates());
  }
}
