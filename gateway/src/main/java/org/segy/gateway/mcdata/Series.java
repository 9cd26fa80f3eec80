package org.segy.gateway.mcdata;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.segy.gateway.mcdata.wire.DataPayload;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** The parts of one short message so far (TS 33.180 8.5.4.1, note 2). */
final class Series {
  /** For what is received, and for what is sent. */
  static final int MAX_PARTS = 64;

  private final NavigableMap<Integer, Layers.Core> pieces = new TreeMap<>();
  private Arrival first;
  private int size;

  /**
   * A short message, whole.
   *
   * @param signed whether the sender signed every part
   */
  record Whole(Arrival arrival, DataPayload payload, boolean signed) {}

  /** Which series a message belongs to. */
  record Name(String peer, Address address, int payloadId) {
    static Name of(Arrival arrival) {
      return new Name(
          arrival.passage().from().name(),
          arrival.passage().address(),
          arrival.pieces().get(0).payloadId());
    }
  }

  Series(Arrival arrival) {
    first = arrival;
  }

  /** Parts may come in any order, and more than once. */
  Optional<Whole> add(Arrival arrival) throws RefusedException {
    for (Layers.Core piece : arrival.pieces()) {
      add(piece);
      first = piece.sequence() == 0 ? arrival : first;
    }
    Passage passage = arrival.passage();
    int most = Math.min(passage.from().data().maxSize(), passage.to().data().maxSize());
    if (size > most || pieces.lastKey() >= MAX_PARTS) {
      throw new RefusedException(
          Refusal.MESSAGE_TOO_LARGE,
          "a short message has at most %d octets, in %d parts".formatted(most, MAX_PARTS));
    }
    return pieces.lastKey() == pieces.size() - 1 ? join() : Optional.empty();
  }

  private void add(Layers.Core piece) throws RefusedException {
    Layers.Core model = first.pieces().get(0);
    Layers.Core earlier = pieces.putIfAbsent(piece.sequence(), piece);
    if (piece.payloadId() != model.payloadId()
        || !piece.key().equals(model.key())
        || (earlier != null && !Arrays.equals(earlier.octets(), piece.octets()))) {
      throw new RefusedException(
          Refusal.BAD_PAYLOAD,
          "part " + piece.sequence() + " does not belong with the others of its series");
    }
    size += earlier == null ? piece.size() : 0;
  }

  private Optional<Whole> join() throws RefusedException {
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    pieces.values().forEach(piece -> joined.writeBytes(piece.octets()));
    Layers.Core head = pieces.firstEntry().getValue();
    Optional<DataPayload> payload =
        head.wasClear()
            ? Optional.of(DataPayload.parse(joined.toByteArray()))
            : DataPayload.fromPlaintext(
                joined.toByteArray(), pieces.size() == 1 && head.payloadId() == 0);
    return payload.map(
        whole -> new Whole(first, whole, pieces.values().stream().allMatch(Layers.Core::isSigned)));
  }

  RefusedException incomplete() {
    return new RefusedException(
        Refusal.INCOMPLETE_SERIES,
        "of payload %08x, only the parts %s came in time"
            .formatted(first.pieces().get(0).payloadId(), pieces.keySet()));
  }
}
