package org.segy.gateway.calls;

import java.util.List;
import java.util.Optional;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Codec;
import org.segy.gateway.signalling.Direction;
import org.segy.gateway.signalling.FloorParameters;
import org.segy.gateway.signalling.MediaSection;

/**
 * All of one peer's SDP that the other is told. It has no place for an address or a key. Payload
 * types cross as they are, since speech that stays encrypted cannot be altered.
 *
 * @param needsFloorStandIn whether the peer cannot do floor control, rather than has no wish to
 */
record Terms(
    List<Codec> codecs,
    Direction direction,
    Optional<Integer> packetTime,
    Optional<Integer> maxPacketTime,
    Optional<FloorParameters> floor,
    boolean needsFloorStandIn) {

  static Terms of(
      MediaSection.Speech speech, Optional<MediaSection.Floor> floor, boolean needsFloorStandIn) {
    boolean reachable = !speech.rtp().getAddress().isAnyLocalAddress();
    return new Terms(
        speech.codecs(),
        Direction.of(speech.direction().sends(), reachable && speech.direction().receives()),
        speech.packetTime(),
        speech.maxPacketTime(),
        floor.map(MediaSection.Floor::parameters),
        needsFloorStandIn);
  }

  /** What a peer with no floor control would offer if it had one codec. */
  static Terms of(Codec codec) {
    return new Terms(
        List.of(codec),
        Direction.SEND_RECEIVE,
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        true);
  }

  /** These terms as the answer to others: cut down to what was offered. */
  Terms within(Terms offer) throws RefusedException {
    List<Codec> common =
        codecs.stream()
            .filter(codec -> offer.codecs.stream().anyMatch(codec::sameFormatAs))
            .toList();
    if (common.stream().noneMatch(Codec::isSpeech)) {
      throw new RefusedException(
          Refusal.NO_COMMON_CODEC,
          "the offer has " + offer.encodings() + ", and the answer " + encodings());
    }
    Direction allowed =
        Direction.of(
            direction.sends() && offer.direction.receives(),
            direction.receives() && offer.direction.sends());
    return new Terms(common, allowed, packetTime, maxPacketTime, floor, needsFloorStandIn);
  }

  Terms offHold() {
    return new Terms(
        codecs, Direction.SEND_RECEIVE, packetTime, maxPacketTime, floor, needsFloorStandIn);
  }

  private List<String> encodings() {
    return codecs.stream().map(Codec::encoding).toList();
  }
}
