package org.segy.gateway.media;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.segy.gateway.media.srtp.Packet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One thread that moves the packets of many bridges and runs their timers. */
final class PacketLoop implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PacketLoop.class);
  private static final long TICK_MILLIS = 20;
  private static final long SWEEP_MILLIS = 1000;
  private static final long FAULT_LOG_MILLIS = 10_000;

  private record Inlet(Bridge bridge, Leg leg, Traffic traffic, DatagramChannel channel) {}

  final Scratch scratch = new Scratch();

  private final Meters meters;
  private final Selector selector;
  private final Thread thread;
  private final Set<Bridge> bridges = ConcurrentHashMap.newKeySet();
  private final Set<Bridge> timed = ConcurrentHashMap.newKeySet();
  private final long origin = System.nanoTime();
  private volatile boolean closed;
  private volatile long nextTick;
  private long nextSweep;
  private long quietUntil;

  PacketLoop(String name, Meters meters) {
    this.meters = meters;
    try {
      selector = Selector.open();
    } catch (IOException e) {
      throw new UncheckedIOException("cannot start the media relay", e);
    }
    thread = daemon(this::run, name);
    thread.start();
  }

  static Thread daemon(Runnable task, String name) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }

  /** How long ago it was due to run its timers. */
  Duration lateness() {
    return Duration.ofMillis(now() - nextTick);
  }

  int load() {
    return bridges.size();
  }

  void add(Bridge bridge) {
    bridges.add(bridge);
    try {
      for (Leg leg : new Leg[] {bridge.a(), bridge.b()}) {
        for (Traffic traffic : Traffic.values()) {
          DatagramChannel channel = leg.ports.channel(traffic);
          channel.register(
              selector, SelectionKey.OP_READ, new Inlet(bridge, leg, traffic, channel));
        }
      }
    } catch (ClosedChannelException e) {
      throw new IllegalStateException("a new bridge has a closed port", e);
    }
    selector.wakeup();
  }

  /** Has the bridge's timers run from now on. */
  void time(Bridge bridge) {
    timed.add(bridge);
  }

  void remove(Bridge bridge) {
    bridges.remove(bridge);
    timed.remove(bridge);
    // A closed channel keeps its socket until the selector next looks.
    selector.wakeup();
  }

  private void run() {
    Consumer<SelectionKey> read = key -> read((Inlet) key.attachment());
    while (!closed) {
      try {
        selector.select(read, TICK_MILLIS);
        runTimers(now());
      } catch (IOException | RuntimeException | Error e) {
        // Even after an Error: were this thread to end, every call would stay up and be silent.
        fault(e);
      }
    }
  }

  private void runTimers(long now) {
    if (now >= nextTick) {
      nextTick = now + TICK_MILLIS;
      forEach(timed, bridge -> bridge.tick(now));
    }
    if (now >= nextSweep) {
      nextSweep = now + SWEEP_MILLIS;
      forEach(bridges, Bridge::sweep);
    }
  }

  /** Takes one datagram a turn, so that a flooded port cannot starve the others. */
  private void read(Inlet inlet) {
    try {
      if (inlet.channel.receive(scratch.datagram.clear()) instanceof InetSocketAddress source) {
        if (scratch.datagram.position() > Packet.MAX_OCTETS) {
          meters.count(Outcome.OVERSIZED);
          return;
        }
        scratch.wire.readFrom(scratch.datagram.flip());
        meters.count(inlet.bridge.receive(inlet.leg, inlet.traffic, source, now()));
      }
    } catch (ClosedChannelException e) {
      meters.count(Outcome.NOT_READY);
    } catch (IOException | RuntimeException e) {
      fault(e);
    }
  }

  private void forEach(Set<Bridge> some, Consumer<Bridge> action) {
    for (Bridge bridge : some) {
      try {
        action.accept(bridge);
      } catch (RuntimeException e) {
        fault(e);
      }
    }
  }

  private void fault(Throwable e) {
    meters.count(Outcome.FAULT);
    if (now() >= quietUntil) {
      quietUntil = now() + FAULT_LOG_MILLIS;
      LOG.error("fault in the media relay; other calls go on", e);
    }
  }

  /** Milliseconds that a step of the wall clock does not disturb. */
  private long now() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - origin);
  }

  @Override
  public void close() {
    closed = true;
    bridges.forEach(Bridge::close);
    selector.wakeup();
    try (selector) {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (IOException e) {
      LOG.warn("cannot close the media selector", e);
    }
  }
}
