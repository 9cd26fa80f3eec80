package org.segy.kms.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.segy.kms.text.Text.quote;

import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.segy.mikeysakke.Secret;

/**
 * One request or answer: {@code u32 length, u8 version, u8 code, u32 id}, and then fields that each
 * follow their {@code u32} length. Fields are taken in the order that they were put. Some are keys,
 * so closing erases them all.
 */
final class Frame implements AutoCloseable {
  static final int MAX_OCTETS = 1 << 20;

  /** The id of the frame with which the key holder opens a connection. */
  static final int GREETING = 0;

  private static final byte VERSION = 1;
  private static final int HEADER_OCTETS = 6;

  private final Code code;
  private final int id;
  private final List<byte[]> fields = new ArrayList<>();
  private int taken;

  Frame(Code code, int id) {
    this.code = code;
    this.id = id;
  }

  Code code() {
    return code;
  }

  int id() {
    return id;
  }

  Frame put(byte[] octets) {
    fields.add(octets.clone());
    return this;
  }

  Frame put(Secret secret) {
    return secret.expose(this::put);
  }

  Frame put(String text) {
    return put(text.getBytes(UTF_8));
  }

  Frame put(long number) {
    return put(ByteBuffer.allocate(Long.BYTES).putLong(number).array());
  }

  Frame put(Instant time) {
    return put(time.toEpochMilli());
  }

  boolean hasMore() {
    return taken < fields.size();
  }

  byte[] octets() throws ProtocolException {
    if (!hasMore()) {
      throw new ProtocolException("a field of " + code + " is missing");
    }
    return fields.get(taken++).clone();
  }

  Secret secret() throws ProtocolException {
    return Secret.takeFrom(octets());
  }

  String text() throws ProtocolException {
    return new String(octets(), UTF_8);
  }

  long number() throws ProtocolException {
    byte[] octets = octets();
    if (octets.length != Long.BYTES) {
      throw new ProtocolException("a number has " + octets.length + " octets");
    }
    return ByteBuffer.wrap(octets).getLong();
  }

  int integer() throws ProtocolException {
    long number = number();
    if (number != (int) number) {
      throw new ProtocolException(number + " is out of range");
    }
    return (int) number;
  }

  Instant time() throws ProtocolException {
    return Instant.ofEpochMilli(number());
  }

  <E extends Enum<E>> E constant(Class<E> type) throws ProtocolException {
    String name = text();
    return Stream.of(type.getEnumConstants())
        .filter(constant -> constant.name().equals(name))
        .findAny()
        .orElseThrow(() -> new ProtocolException(quote(name) + " is no " + type.getSimpleName()));
  }

  boolean fits() {
    return length() <= MAX_OCTETS;
  }

  private long length() {
    return HEADER_OCTETS
        + fields.stream().mapToLong(field -> Integer.BYTES + (long) field.length).sum();
  }

  /** Threads that share a channel take turns. */
  void write(WritableByteChannel channel) throws IOException {
    int length = Math.toIntExact(length());
    ByteBuffer out = ByteBuffer.allocate(Integer.BYTES + length);
    out.putInt(length).put(VERSION).put((byte) code.number).putInt(id);
    fields.forEach(field -> out.putInt(field.length).put(field));
    // A pending interrupt would close the channel under everyone else.
    boolean interrupted = Thread.interrupted();
    try {
      synchronized (channel) {
        for (out.flip(); out.hasRemaining(); ) {
          channel.write(out);
        }
      }
    } finally {
      Arrays.fill(out.array(), (byte) 0);
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  static Frame read(ReadableByteChannel channel) throws IOException {
    int length = fill(channel, ByteBuffer.allocate(Integer.BYTES)).getInt();
    if (length < HEADER_OCTETS || length > MAX_OCTETS) {
      throw new ProtocolException("a frame claims " + Integer.toUnsignedLong(length) + " octets");
    }
    byte[] octets = new byte[length];
    try {
      return parse(fill(channel, ByteBuffer.wrap(octets)));
    } finally {
      Arrays.fill(octets, (byte) 0);
    }
  }

  private static Frame parse(ByteBuffer in) throws ProtocolException {
    byte version = in.get();
    if (version != VERSION) {
      throw new ProtocolException(
          "the other side speaks version %d, not %d; run the same release on both"
              .formatted(Byte.toUnsignedInt(version), VERSION));
    }
    Frame frame = new Frame(Code.of(Byte.toUnsignedInt(in.get())), in.getInt());
    while (in.hasRemaining()) {
      int length = in.remaining() < Integer.BYTES ? -1 : in.getInt();
      if (length < 0 || length > in.remaining()) {
        frame.close();
        throw new ProtocolException("a field runs past its frame");
      }
      byte[] field = new byte[length];
      in.get(field);
      frame.fields.add(field);
    }
    return frame;
  }

  private static ByteBuffer fill(ReadableByteChannel channel, ByteBuffer buffer)
      throws IOException {
    while (buffer.hasRemaining()) {
      if (channel.read(buffer) < 0) {
        throw new EOFException("it closed the connection");
      }
    }
    return buffer.flip();
  }

  @Override
  public void close() {
    fields.forEach(field -> Arrays.fill(field, (byte) 0));
  }
}
