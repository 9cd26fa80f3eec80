package org.segy.gateway.media.srtp;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A reusable buffer for one datagram, with room for what protection adds to it. */
public final class Packet {
  /** The longest datagram that can be read in. */
  public static final int MAX_OCTETS = 4096;

  private static final int HEADROOM = 256;
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

  final byte[] octets = new byte[MAX_OCTETS + HEADROOM];
  int length;

  public static Packet of(byte[] datagram) {
    Packet packet = new Packet();
    packet.copyFrom(datagram);
    return packet;
  }

  /** Replaces the content, which may be as long as a protected packet of the greatest length. */
  public void copyFrom(byte[] datagram) {
    length = 0;
    append(datagram);
  }

  /** Replaces the content with what remains in the buffer. */
  public void readFrom(ByteBuffer datagram) {
    if (datagram.remaining() > MAX_OCTETS) {
      throw new IllegalArgumentException("a packet has at most " + MAX_OCTETS + " octets");
    }
    length = datagram.remaining();
    datagram.get(octets, 0, length);
  }

  public void copyFrom(Packet other) {
    startWith(other, other.length);
  }

  public void writeTo(ByteBuffer datagram) {
    datagram.put(octets, 0, length);
  }

  public byte[] toByteArray() {
    return Arrays.copyOf(octets, length);
  }

  public int length() {
    return length;
  }

  public void truncate(int newLength) {
    length = Math.min(length, newLength);
  }

  public int octet(int at) {
    return octets[at] & 0xff;
  }

  public int halfWord(int at) {
    return octet(at) << 8 | octet(at + 1);
  }

  public int word(int at) {
    return (int) WORD.get(octets, at);
  }

  public void setOctet(int at, int value) {
    octets[at] = (byte) value;
  }

  public void setWord(int at, int value) {
    setWord(octets, at, value);
  }

  static void setWord(byte[] array, int at, int value) {
    WORD.set(array, at, value);
  }

  public void appendWord(int value) {
    setWord(length, value);
    length += Integer.BYTES;
  }

  public void append(byte[] more) {
    append(more, more.length);
  }

  void append(byte[] more, int count) {
    System.arraycopy(more, 0, octets, length, count);
    length += count;
  }

  /** Replaces the content with the first octets of another packet. */
  void startWith(Packet other, int count) {
    length = 0;
    append(other.octets, count);
  }

  boolean holdsAt(int at, byte[] expected) {
    return Arrays.equals(octets, at, at + expected.length, expected, 0, expected.length);
  }
}
