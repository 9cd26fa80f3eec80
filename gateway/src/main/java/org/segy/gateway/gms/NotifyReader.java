package org.segy.gateway.gms;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.groups.KeyIntake;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.groups.documents.XcapDiff;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.keys.Claims;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Warnings;
import org.segy.gateway.sip.SipResponse;

/** Stores what a home GMS's NOTIFY holds, and gives the answer to it. It blocks. */
record NotifyReader(GmsParts parts, Hops hops, Consumer<String> documentChanged) {
  /** A 200 means that every key is on disk. */
  SipResponse read(String peerName, String standIn, Body body) throws RefusedException {
    Peer peer = parts.boundary().peer(peerName);
    try (Hop hop = hops.open(peer)) {
      List<KeyIntake.Failure> failures = new ArrayList<>();
      Claims claims = new Claims(Optional.of(peer), Optional.empty(), Optional.empty());
      for (GktpDocument document : documents(hop, body, failures)) {
        failures.addAll(
            parts
                .groups()
                .intake()
                .take(document, claims, Optional.of(peer.identityMap().toPeer(standIn))));
      }
      parts.groups().directory().refresh();
      failures.removeIf(failure -> KeyIntake.isStale(failure.refusal()));
      for (KeyIntake.Failure failure : failures) {
        if (failure.refusal().reason().sipStatus() == 503) {
          throw failure.refusal();
        }
      }
      return failures.isEmpty() ? SipResponse.of(200) : refusal(failures, hop);
    }
  }

  private List<GktpDocument> documents(Hop hop, Body body, List<KeyIntake.Failure> failures) {
    List<GktpDocument> documents = new ArrayList<>();
    try {
      for (Body part : hop.open(body)) {
        if (part.is(GktpDocument.MEDIA_TYPE)) {
          documents.add(GktpDocument.read(part.octets()));
        } else if (part.is(XcapDiff.MEDIA_TYPE)) {
          XcapDiff diff = XcapDiff.read(part.octets());
          diff.changedGroups().stream()
              .map(hop.peer().identityMap()::fromPeer)
              .forEach(documentChanged);
          documents.addAll(diff.keys());
        }
      }
    } catch (RefusedException e) {
      parts.audit().refused(AuditEvent.of("group-key").from(hop.peer().name()), e);
      failures.add(new KeyIntake.Failure(e, Optional.empty()));
    }
    return documents;
  }

  /** Always 488: a 404, for one, would end the subscription (RFC 6665 4.2.2). */
  private SipResponse refusal(List<KeyIntake.Failure> failures, Hop hop) {
    return new SipResponse(
        488,
        Warnings.of(failures.get(0).refusal().reason()),
        hop.seal(MikeyErrors.write(failures, parts.clock().instant())));
  }
}
