package org.segy.gateway.media;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.MalformedFloorException;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Rtp;

/** One direction of a bridge: remove one peer's protection, check, and add the other's. */
final class Crossing {
  final Leg in;
  final Leg out;
  final Scratch scratch;
  final Meters meters;

  private final FloorRelay floorRelay = new FloorRelay(this);
  private final Reports reports = new Reports();
  private int sourceSsrc;

  // The identity map runs when the talker changes, not for each packet.
  private @Nullable String talker;
  private @Nullable String farTalker;

  Crossing(Leg in, Leg out, Scratch scratch, Meters meters) {
    this.in = in;
    this.out = out;
    this.scratch = scratch;
    this.meters = meters;
  }

  Outcome speech(@Nullable FloorStandIn standIn, long now) {
    // Opened even on hold, so that the roll-over counter keeps up.
    Outcome opened = in.protection.speech.open(scratch.wire, in.talker(), scratch.plain);
    if (opened != Outcome.OK) {
      return opened;
    } else if (!in.description().sends || !out.description().receives) {
      return Outcome.ON_HOLD;
    } else if (!in.mayTalk(in.talker())) {
      return Outcome.NOT_ALLOWED;
    }
    sourceSsrc = Rtp.ssrc(scratch.plain);
    boolean untouched =
        !renamesTalker() && out.protection.speech.passOn(in.protection.speech, scratch.wire);
    Packet packet = untouched ? scratch.wire : scratch.plain;
    if (standIn == null) {
      return deliver(packet, untouched, now);
    } else if (standIn.speaksFor(in)) {
      return standIn.offer(packet, untouched, VoiceActivity.isIn(scratch.plain), now);
    }
    return standIn.admitsRemoteSpeech(now) ? deliver(packet, untouched, now) : Outcome.NO_FLOOR;
  }

  /** Sends speech that is either plain or, if {@code untouched}, ready for the far peer. */
  Outcome deliver(Packet packet, boolean untouched, long now) {
    if (untouched) {
      return out.send(Traffic.SPEECH, packet);
    }
    LegDescription far = out.description();
    Rtp.setPayloadType(packet, far.payloadTypes[Rtp.payloadType(packet)]);
    // With the marker set, these types would read as RTCP (RFC 5761 4).
    if (Rtp.payloadType(packet) >= 64 && Rtp.payloadType(packet) < 96) {
      return Outcome.UNSUPPORTED;
    }
    Outcome sealed =
        out.protection.speech.seal(packet, farTalker(), now, far.clockRate, scratch.sealed);
    return sealed == Outcome.OK ? out.send(Traffic.SPEECH, scratch.sealed) : sealed;
  }

  Outcome rtcp() {
    Outcome outcome = in.protection.rtcp.open(scratch.wire, scratch.plain);
    if (outcome == Outcome.OK) {
      outcome =
          reports.translate(
              scratch.plain, ownStream(), in.protection.speech.stream(), out.protection);
    }
    if (outcome == Outcome.OK) {
      outcome = out.protection.rtcp.seal(scratch.plain, scratch.sealed);
    }
    return outcome == Outcome.OK ? out.send(Traffic.RTCP, scratch.sealed) : outcome;
  }

  Outcome floor(@Nullable FloorStandIn standIn, long now) {
    Outcome opened = in.protection.floor.open(scratch.wire, scratch.plain);
    if (opened != Outcome.OK) {
      return opened;
    }
    try {
      List<FloorMessage> messages = FloorMessage.decode(scratch.plain.toByteArray());
      for (FloorMessage message : messages) {
        if (standIn == null) {
          meters.count(floorRelay.relay(message));
        } else {
          standIn.receive(message, now);
        }
      }
      return messages.isEmpty() ? Outcome.UNSUPPORTED : Outcome.OK;
    } catch (MalformedFloorException e) {
      return Outcome.MALFORMED;
    }
  }

  /** The stream that the far peer gets, or null if it gets the source's own. */
  @Nullable OutboundStream ownStream() {
    Speech far = out.protection.speech;
    return !renamesTalker() && far.sharesKeyWith(in.protection.speech) ? null : far.stream();
  }

  /** The SSRC with which speech reaches the far peer. */
  int farSsrc() {
    OutboundStream stream = ownStream();
    return stream == null ? sourceSsrc : stream.ssrc();
  }

  /** The present talker, as the far peer knows them. */
  @Nullable String farTalker() {
    String present = in.talker();
    if (present != null && !present.equals(talker)) {
      farTalker = out.description().identities.apply(present);
      talker = present;
    }
    return present == null ? null : farTalker;
  }

  void forgetTalker() {
    talker = null;
  }

  /** A group talker's key follows from their identity, so another name means another key. */
  private boolean renamesTalker() {
    if (!(out.protection.speech instanceof GroupSpeech)) {
      return false;
    }
    String far = farTalker();
    return far != null && !far.equals(talker);
  }
}
