package org.segy.bench.media;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Rtp;
import org.segy.gateway.media.srtp.SrtpReceiver;
import org.segy.gateway.media.srtp.Status;

/**
 * Talkers and listeners on one thread, which leaves the other core to the relay. The streams are
 * spread evenly over each 20 ms, and every packet is timed from its send to its receipt.
 */
final class Load implements AutoCloseable {
  static final int STREAMS = 500;
  static final int PACKETS_A_SECOND = 50;

  /** One frame of AMR-WB at its highest rate. */
  private static final int PAYLOAD_OCTETS = 61;

  /** Listeners decrypt one stream in so many, to show that the relay did its work. */
  private static final int CHECK_EVERY = 25;

  private static final long GAP_NANOS = TimeUnit.SECONDS.toNanos(1) / PACKETS_A_SECOND / STREAMS;
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(2);

  private record Listener(
      int stream, DatagramChannel channel, InetSocketAddress via, @Nullable SrtpReceiver check) {}

  private final DatagramChannel talker = bind();
  private final Selector selector = Selector.open();
  private final List<Listener> listeners = new ArrayList<>();
  private final ByteBuffer datagram = ByteBuffer.allocateDirect(2048);
  private final Packet received = new Packet();
  private final Packet opened = new Packet();

  private int firstSequence;
  private long[] sentAt = new long[0];
  private long[] delays = new long[0];
  private int arrived;

  /** With no relay, the talkers send straight to the listeners. */
  Load(@Nullable Relay relay) throws IOException {
    for (int stream = 0; stream < STREAMS; stream++) {
      DatagramChannel channel = bind();
      int port = channel.socket().getLocalPort();
      SrtpReceiver check = null;
      if (relay != null) {
        Relay.Stream relayed = relay.connect(talker.socket().getLocalPort(), port);
        port = relayed.port();
        check = stream % CHECK_EVERY == 0 ? new SrtpReceiver(relayed.key()) : null;
      }
      Listener listener = new Listener(stream, channel, loopback(port), check);
      listeners.add(listener);
      channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, listener);
    }
  }

  /** Returns the delay, in nanoseconds, of each packet that arrived. */
  long[] talk(int seconds) throws IOException {
    int total = seconds * PACKETS_A_SECOND * STREAMS;
    sentAt = new long[total];
    delays = new long[total];
    arrived = 0;
    long due = System.nanoTime();
    int sent = 0;
    while (sent < total || (arrived < total && System.nanoTime() - due < PATIENCE_NANOS)) {
      // After a stall of our own, carry on from now: real talkers would not have sent a burst.
      due = sent < total ? Math.max(due, System.nanoTime() - 50 * GAP_NANOS) : due;
      for (long now = System.nanoTime(); sent < total && due <= now; due += GAP_NANOS) {
        send(sent++);
      }
      selector.select(key -> receive((Listener) key.attachment()), 1);
    }
    firstSequence += total / STREAMS;
    return Arrays.copyOf(delays, arrived);
  }

  private void send(int number) throws IOException {
    int sequence = firstSequence + number / STREAMS;
    Listener listener = listeners.get(number % STREAMS);
    datagram.clear().putShort((short) 0x8061).putShort((short) sequence);
    datagram.putInt(sequence * 320).putInt(listener.stream + 1).putInt(number);
    sentAt[number] = System.nanoTime();
    talker.send(datagram.position(0).limit(12 + PAYLOAD_OCTETS), listener.via);
  }

  private void receive(Listener listener) {
    try {
      if (listener.channel.receive(datagram.clear()) == null) {
        return;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    long now = System.nanoTime();
    received.readFrom(datagram.flip());
    int number = (Rtp.sequence(received) - firstSequence) * STREAMS + listener.stream;
    if (number < 0) {
      return; // So late that it was counted as lost.
    }
    if (listener.check != null
        && (listener.check.open(received, opened) != Status.OK || opened.word(12) != number)) {
      throw new IllegalStateException("a relayed packet does not decrypt to what was sent");
    }
    delays[arrived++] = now - sentAt[number];
  }

  private static DatagramChannel bind() throws IOException {
    return DatagramChannel.open().bind(loopback(0));
  }

  private static InetSocketAddress loopback(int port) {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }

  @Override
  public void close() throws IOException {
    selector.close();
    talker.close();
    for (Listener listener : listeners) {
      listener.channel.close();
    }
  }
}
