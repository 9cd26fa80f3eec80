package org.segy.gateway.mcdata;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.segy.gateway.mcdata.wire.DataPayload;
import org.segy.gateway.mcdata.wire.MessageType;
import org.segy.gateway.policy.PeerData;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.mikey.ProtectedPayload;

/** Adds a peer's protection to the payload of a short message. */
final class Wrapper {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final int REMEMBERED_USERS = 10_000;

  private final DataParts parts;

  /** A handset is answered in the framing that it last used. */
  private final Cache<String, PeerData.Framing> framings =
      Caffeine.newBuilder().maximumSize(REMEMBERED_USERS).build();

  Wrapper(DataParts parts) {
    this.parts = parts;
  }

  /** Gives the parts of each MESSAGE: of one, unless the payload has to be split. */
  List<List<Body>> wrap(Series.Whole message, Optional<DataKeys.Chosen> key, boolean mcSignalling)
      throws RefusedException {
    Passage passage = message.arrival().passage();
    remember(message.arrival());
    Optional<Integer> keyIei = passage.to().data().payloads().keyIei();
    List<Body> keyPart =
        key.flatMap(DataKeys.Chosen::keyMessage).filter(part -> keyIei.isEmpty()).stream().toList();
    boolean signs =
        mcSignalling && passage.vouches(passage.to().data().signatures().send(), message.signed());
    List<List<Body>> messages = new ArrayList<>();
    for (byte[] payload :
        key.isPresent()
            ? protect(message.payload(), passage, key.get())
            : List.of(message.payload().encode())) {
      byte[] octets =
          signs
              ? parts.signatures().sign(payload, passage.address().sender(), passage.to())
              : payload;
      messages.add(
          Stream.concat(keyPart.stream(), Stream.of(Body.of(DataPayload.MEDIA_TYPE, octets)))
              .toList());
    }
    return messages;
  }

  private void remember(Arrival arrival) {
    Layers.Core piece = arrival.pieces().get(0);
    if (piece.key().isPresent() && arrival.passage().group().isEmpty()) {
      framings.put(
          arrival.passage().address().sender(),
          piece.wasFramed() ? PeerData.Framing.INNER : PeerData.Framing.OUTER);
    }
  }

  private List<byte[]> protect(DataPayload payload, Passage passage, DataKeys.Chosen key)
      throws RefusedException {
    PeerData.Payloads style = passage.to().data().payloads();
    boolean framed =
        Optional.ofNullable(framings.getIfPresent(passage.address().addressee()))
                .orElse(style.framing())
            == PeerData.Framing.INNER;
    byte[] plaintext = framed ? payload.encodeForFrame() : payload.encode();
    int count = (plaintext.length + style.partSize() - 1) / style.partSize();
    if (count > Series.MAX_PARTS) {
      throw new RefusedException(
          Refusal.MESSAGE_TOO_LARGE,
          "the message would reach " + passage.to() + " in " + count + " parts");
    }
    int payloadId = count == 1 ? 0 : 1 + RANDOM.nextInt(Integer.MAX_VALUE);
    List<byte[]> sealed = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      var header =
          new ProtectedPayload.Header(
              MessageType.DATA_PAYLOAD.whenProtected(), parts.clock().instant(), payloadId, i);
      int end = Math.min(plaintext.length, (i + 1) * style.partSize());
      byte[] part =
          seal(header, Arrays.copyOfRange(plaintext, i * style.partSize(), end), style, key);
      sealed.add(framed ? DataPayload.frame(part) : part);
    }
    return sealed;
  }

  private static byte[] seal(
      ProtectedPayload.Header header,
      byte[] plaintext,
      PeerData.Payloads style,
      DataKeys.Chosen key)
      throws RefusedException {
    try {
      byte[] sealed =
          ProtectedPayload.seal(
              header, style.form(), key.key().key(), key.key().id(), plaintext, RANDOM);
      return style.keyIei().isPresent() && key.keyMessage().isPresent()
          ? ProtectedPayload.attach(sealed, style.keyIei().get(), key.keyMessage().get().octets())
          : sealed;
    } catch (MikeySakkeException e) {
      throw new RefusedException(Refusal.MESSAGE_TOO_LARGE, e.getMessage());
    }
  }
}
