package org.segy.gateway.mcdata;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.mcdata.files.FileRelay;
import org.segy.gateway.mcdata.wire.DataPayload;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Multipart;
import org.segy.gateway.sip.SipRequest;
import org.segy.mikeysakke.keys.KeyId;

/** The first half of a crossing: read a peer's MESSAGE, apply policy, remove its protection. */
final class Inbound {
  private final DataParts parts;
  private final Hops hops;
  private final Routing routing;
  private final Ears ears;

  Inbound(DataParts parts, Hops hops) {
    this.parts = parts;
    this.hops = hops;
    this.routing = new Routing(parts);
    this.ears = new Ears(parts);
  }

  /**
   * Blocks. No pairing is computed for a message that policy refuses.
   *
   * @param known told what the message asks for, even if that is then refused
   */
  Arrival read(Boundary boundary, Peer from, SipRequest message, Consumer<Letter> known)
      throws RefusedException {
    try (Hop hop = Dialect.openHop(hops, from, McDialect.serviceOf(message))) {
      Letter letter = Dialect.of(hop, boundary, parts).read(message);
      known.accept(letter);
      requireItsParts(letter);
      Passage passage = routing.route(boundary, from, letter);
      hops.settings(passage.to().name());
      if (letter.kind() == Kind.FILE) {
        FileRelay.screen(letter.signalling().get(0), from, passage.to());
      }
      Optional<byte[]> signedEar =
          Multipart.find(letter.parts(), Ears.MEDIA_TYPE).map(Body::octets);
      Optional<Ears.Statement> ear = ears.verify(signedEar, passage);
      Optional<DataKeys> keys = DataKeys.at(from, hop.settings(), passage, parts);
      Optional<KeyId> key = takeKey(letter, keys);
      List<Layers.Core> pieces = new ArrayList<>();
      for (Body part : letter.parts(DataPayload.MEDIA_TYPE)) {
        pieces.add(open(part, hop, passage, keys));
      }
      return new Arrival(letter, passage, pieces, key, ear);
    }
  }

  private static void requireItsParts(Letter letter) throws RefusedException {
    boolean hasPayload = !letter.parts(DataPayload.MEDIA_TYPE).isEmpty();
    if (letter.kind() == Kind.SHORT_DATA && !hasPayload) {
      throw new RefusedException(Refusal.MISSING_BODY, "the short message has no payload part");
    } else if (letter.kind() != Kind.SHORT_DATA && hasPayload) {
      throw new RefusedException(Refusal.MALFORMED, "only a short message has a payload part");
    } else if (letter.kind().isLmr() && !letter.parts(DataKeys.KEY_MESSAGE_TYPE).isEmpty()) {
      throw new RefusedException(
          Refusal.UNSUPPORTED_CONTENT,
          "interworking data crosses unchanged, so it cannot be under a PCK");
    }
  }

  private static Optional<KeyId> takeKey(Letter letter, Optional<DataKeys> keys)
      throws RefusedException {
    Optional<Body> message = Multipart.find(letter.parts(), DataKeys.KEY_MESSAGE_TYPE);
    return message.isPresent() && keys.isPresent()
        ? Optional.of(keys.get().take(message.get().octets()))
        : Optional.empty();
  }

  private Layers.Core open(Body part, Hop hop, Passage passage, Optional<DataKeys> keys)
      throws RefusedException {
    Layers.Core piece =
        new Layers(hop, passage.address().sender(), keys, parts.signatures()).remove(part.octets());
    if (keys.isPresent() && piece.key().isEmpty()) {
      throw new RefusedException(Refusal.BAD_PAYLOAD, "the payload is not protected end to end");
    } else if (hop.peer().data().signatures().required() && !piece.isSigned()) {
      throw new RefusedException(
          Refusal.BAD_PAYLOAD_SIGNATURE, hop.peer() + " must sign its payloads");
    }
    return piece;
  }
}
