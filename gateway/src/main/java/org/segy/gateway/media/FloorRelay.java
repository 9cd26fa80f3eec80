package org.segy.gateway.media;

import java.util.Optional;
import org.segy.gateway.media.floor.FieldType;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.FloorServer;
import org.segy.gateway.media.floor.MalformedFloorException;
import org.segy.gateway.media.floor.MessageType;

/** Carries floor control one way between two peers that both have it, and notes who talks. */
final class FloorRelay {
  private final Crossing crossing;

  FloorRelay(Crossing crossing) {
    this.crossing = crossing;
  }

  Outcome relay(FloorMessage message) throws MalformedFloorException {
    Leg in = crossing.in;
    Optional<String> user = message.text(FieldType.USER_ID);
    if (message.type() == MessageType.REQUEST && !in.mayTalk(user.orElse(null))) {
      // Were the floor granted, the user would talk and nobody would hear.
      crossing.meters.count(in.send(FloorServer.denyReceiveOnly(message).from(~message.ssrc())));
      return Outcome.NOT_ALLOWED;
    }
    FloorMessage mapped = message.mapIdentities(crossing.out.description().identities);
    switch (message.type()) {
      case REQUEST -> in.floorRequester = user;
      case GRANTED -> granted(message, mapped);
      case TAKEN -> mapped = taken(message, mapped);
      default -> {}
    }
    return crossing.out.send(mapped);
  }

  private void granted(FloorMessage message, FloorMessage mapped) {
    Leg grantee = crossing.out;
    grantee.floorTalker(mapped.text(FieldType.USER_ID).or(() -> grantee.floorRequester));
    message.speechSsrc().ifPresent(crossing.in.protection.speech::dictate);
  }

  private FloorMessage taken(FloorMessage message, FloorMessage mapped) {
    crossing.in.floorTalker(message.text(FieldType.GRANTED_PARTY));
    OutboundStream stream = crossing.ownStream();
    return stream == null ? mapped : mapped.replacingSpeechSsrcs(stream.ssrc());
  }
}
