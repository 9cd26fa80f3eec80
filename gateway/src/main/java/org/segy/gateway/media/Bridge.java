package org.segy.gateway.media;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.policy.RefusedException;

/**
 * The media of one call: two legs, between which packets cross once both are described.
 *
 * <p>Thread-safe. One lock guards all that belongs to a bridge, and is never held while waiting.
 */
public final class Bridge implements AutoCloseable {
  private final Object lock = new Object();
  private final PacketLoop loop;
  private final IndexSupplies indexes;
  private final Leg a;
  private final Leg b;
  private final Crossing fromA;
  private final Crossing fromB;
  private @Nullable FloorStandIn standIn;
  private boolean closed;

  Bridge(PortPool poolA, PortPool poolB, PacketLoop loop, IndexSupplies indexes, Meters meters)
      throws RefusedException {
    this.loop = loop;
    this.indexes = indexes;
    a = new Leg(this, poolA, new Protection(indexes, meters), loop.scratch, meters);
    try {
      b = new Leg(this, poolB, new Protection(indexes, meters), loop.scratch, meters);
    } catch (RefusedException e) {
      a.close();
      throw e;
    }
    fromA = new Crossing(a, b, loop.scratch, meters);
    fromB = new Crossing(b, a, loop.scratch, meters);
  }

  public Leg a() {
    return a;
  }

  public Leg b() {
    return b;
  }

  void describe(Leg leg, LegDescription next) throws RefusedException {
    // Outside the lock, and only for a key that is new to the leg: a call in progress must not
    // depend on the store.
    LegDescription previous = leg.isDescribed() ? leg.description() : null;
    if (next.speech instanceof SpeechProtection.Gmk
        && (previous == null || !(previous.speech instanceof SpeechProtection.Gmk))) {
      indexes.groupStreams().stockUp();
    }
    if (next.spk != null
        && (previous == null || previous.spk == null || !previous.spk.id().equals(next.spk.id()))) {
      indexes.srtcp(next.spk.id()).stockUp();
    }
    synchronized (lock) {
      if (!closed) {
        leg.apply(next);
        fromA.forgetTalker();
        fromB.forgetTalker();
        chooseStandIn();
      }
    }
  }

  /** The gateway acts in floor control when exactly one of the two peers has it. */
  private void chooseStandIn() {
    if (!a.isDescribed() || !b.isDescribed()) {
      return;
    }
    FloorControl floorA = a.description().floor;
    FloorControl floorB = b.description().floor;
    FloorControl only = floorA == null ? floorB : floorB == null ? floorA : null;
    Crossing towardsFloor = floorA == null ? fromA : fromB;
    if (only == null) {
      standIn = null;
    } else if (standIn == null || !standIn.serves(towardsFloor, only.role())) {
      standIn = new FloorStandIn(towardsFloor, only);
      loop.time(this);
    }
  }

  /** Handles the packet that the loop has just read. */
  Outcome receive(Leg leg, Traffic traffic, InetSocketAddress source, long now) {
    synchronized (lock) {
      if (closed || !a.isDescribed() || !b.isDescribed()) {
        return Outcome.NOT_READY;
      } else if (!leg.expects(traffic, source)) {
        return Outcome.WRONG_SOURCE;
      }
      Crossing crossing = leg == a ? fromA : fromB;
      if (standIn != null) {
        standIn.start(now);
      }
      return switch (traffic) {
        case SPEECH -> crossing.speech(standIn, now);
        case RTCP -> crossing.rtcp();
        case FLOOR -> crossing.floor(standIn, now);
      };
    }
  }

  void tick(long now) {
    synchronized (lock) {
      if (standIn != null) {
        standIn.tick(now);
      }
    }
  }

  void sweep() {
    synchronized (lock) {
      a.protection.speech.sweep();
      b.protection.speech.sweep();
    }
  }

  /** Frees the ports and erases the keys. No packet is sent after it returns. */
  @Override
  public void close() {
    synchronized (lock) {
      if (!closed) {
        closed = true;
        standIn = null;
        a.close();
        b.close();
        loop.remove(this);
      }
    }
  }
}
