package org.segy.gateway.mcdata.files;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.mcdata.wire.MessageType;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.ProtectedPayload;
import org.segy.mikeysakke.mikey.ProtectedPayload.Form;
import org.segy.mikeysakke.mikey.ProtectedPayload.Header;

/**
 * A protected file. The standard gives it no framing; this is a run of protected payloads with one
 * payload ID, numbered from 0, whose plaintext starts with the file's length in 8 octets.
 */
final class FileSeries {
  private static final int PART_OCTETS = 60_000;
  private static final int MAX_PARTS = 256;

  /** The sequence number has one octet. If it wrapped, parts could be swapped unnoticed. */
  static final long MAX_OCTETS = (long) MAX_PARTS * PART_OCTETS - Long.BYTES;

  private static final SecureRandom RANDOM = new SecureRandom();

  private FileSeries() {}

  /** The sink may have been given some of a file that is then refused. */
  static void open(Source file, Form form, FileRelay.KeyFinder keys, Source.Sink sink)
      throws RefusedException {
    ProtectedPayload first = next(file, form).orElseThrow(() -> incomplete("is empty"));
    try (TransportedKey key = keys.find(first.dppkId())) {
      ByteBuffer start = ByteBuffer.wrap(open(first, first, 0, key));
      long left = start.remaining() < Long.BYTES ? -1 : start.getLong();
      byte[] octets = Arrays.copyOfRange(start.array(), start.position(), start.limit());
      for (int sequence = 1; ; sequence++) {
        if (octets.length > left) {
          throw new RefusedException(
              Refusal.BAD_PAYLOAD, "the file does not have the length that it states");
        }
        sink.write(octets);
        left -= octets.length;
        Optional<ProtectedPayload> part = next(file, form);
        if (part.isEmpty() && left > 0) {
          throw incomplete("lacks its last " + left + " octets");
        } else if (part.isEmpty()) {
          return;
        }
        octets = open(part.get(), first, sequence, key);
      }
    }
  }

  private static byte[] open(
      ProtectedPayload part, ProtectedPayload first, int sequence, TransportedKey key)
      throws RefusedException {
    if (part.header().sequence() != sequence
        || part.header().payloadId() != first.header().payloadId()
        || !part.dppkId().equals(first.dppkId())) {
      throw incomplete("lacks its part " + sequence);
    }
    try {
      return part.open(key.key());
    } catch (MikeySakkeException e) {
      throw damaged(e);
    }
  }

  /** In a stream the lengths cannot show the optional octet, so the peer's setting says. */
  private static Optional<ProtectedPayload> next(Source file, Form form) throws RefusedException {
    byte[] header = file.read(form.headerOctets());
    if (header.length == 0) {
      return Optional.empty();
    } else if (!MessageType.isProtected(header)) {
      throw new RefusedException(
          Refusal.BAD_PAYLOAD, "the file is not a run of protected payloads");
    } else if (header.length < form.headerOctets()) {
      throw incomplete("ends inside a part");
    }
    int length = Short.toUnsignedInt(ByteBuffer.wrap(header).getShort(header.length - Short.BYTES));
    ByteBuffer part =
        ByteBuffer.allocate(header.length + length).put(header).put(file.read(length));
    if (part.hasRemaining()) {
      throw incomplete("ends inside a part");
    }
    try {
      List<ProtectedPayload> readings = ProtectedPayload.readings(part.array());
      return Optional.of(readings.get(form.signallingAlgorithm() ? readings.size() - 1 : 0));
    } catch (MikeySakkeException e) {
      throw damaged(e);
    }
  }

  static void seal(
      Source file, long size, Form form, TransportedKey key, Instant time, Source.Sink sink)
      throws RefusedException {
    if (size > MAX_OCTETS) {
      throw new RefusedException(
          Refusal.FILE_TOO_LARGE, "a protected file has at most " + MAX_OCTETS + " octets");
    }
    int payloadId = RANDOM.nextInt();
    byte[] start = file.read(PART_OCTETS - Long.BYTES);
    byte[] part = ByteBuffer.allocate(Long.BYTES + start.length).putLong(size).put(start).array();
    for (int sequence = 0; part.length > 0; sequence++, part = file.read(PART_OCTETS)) {
      Header header =
          new Header(MessageType.FD_SIGNALLING_PAYLOAD.whenProtected(), time, payloadId, sequence);
      try {
        sink.write(ProtectedPayload.seal(header, form, key.key(), key.id(), part, RANDOM));
      } catch (MikeySakkeException e) {
        throw new IllegalStateException("a part always fits", e);
      }
    }
  }

  private static RefusedException incomplete(String fault) {
    return new RefusedException(Refusal.INCOMPLETE_SERIES, "the protected file " + fault);
  }

  private static RefusedException damaged(MikeySakkeException fault) {
    return new RefusedException(Refusal.BAD_PAYLOAD, "in the file, " + fault.getMessage());
  }
}
