package org.segy.gateway.media;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.segy.gateway.media.FloorControl.Role;
import org.segy.gateway.media.floor.FloorAgent;
import org.segy.gateway.media.floor.FloorAgent.Gate;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.FloorParticipant;
import org.segy.gateway.media.floor.FloorServer;
import org.segy.gateway.media.floor.MessageType;
import org.segy.gateway.media.srtp.Packet;

/** Does floor control for the leg that has none, and holds its speech until the floor is given. */
final class FloorStandIn implements FloorAgent.Call {
  /** Two seconds of speech, which outlasts all retransmissions of a request. */
  static final int MAX_HELD = 100;

  /** Held speech leaves a few times faster than it was spoken: a burst would overrun listeners. */
  private static final int PACKETS_PER_TICK = 3;

  private static final class Held {
    final byte[] octets;
    final boolean untouched;

    Held(Packet packet, boolean untouched) {
      this.octets = packet.toByteArray();
      this.untouched = untouched;
    }
  }

  private final Crossing crossing;
  private final Leg remote;
  private final Role role;
  private final FloorAgent agent;
  private final int ssrc;
  private final Deque<Held> held = new ArrayDeque<>();
  private boolean started;

  /** The crossing runs from the leg without floor control to the one with it. */
  FloorStandIn(Crossing crossing, FloorControl floor) {
    this.crossing = crossing;
    this.remote = crossing.out;
    this.role = floor.role();
    OutboundStream stream = remote.protection.speech.stream();
    // Older servers know a participant's speech by the SSRC of its floor messages.
    this.ssrc = stream == null ? ThreadLocalRandom.current().nextInt() : stream.ssrc();
    this.agent =
        role == Role.SERVER
            ? new FloorServer(this, floor.implicit())
            : new FloorParticipant(this, floor.implicit());
  }

  boolean serves(Crossing wanted, Role wantedRole) {
    return crossing == wanted && role == wantedRole;
  }

  boolean speaksFor(Leg leg) {
    return crossing.in == leg;
  }

  /** Starts the agent, the first time. That sends packets, so it waits for the packet thread. */
  void start(long now) {
    if (!started) {
      started = true;
      agent.start(now);
    }
  }

  /** Sends, holds or drops a packet of the local talker's. */
  Outcome offer(Packet packet, boolean untouched, boolean voice, long now) {
    if (voice) {
      agent.localSpeech(now);
    }
    if (agent.gate() == Gate.SHUT) {
      return Outcome.NO_FLOOR;
    } else if (agent.gate() == Gate.OPEN && held.isEmpty()) {
      return crossing.deliver(packet, untouched, now);
    }
    held.add(new Held(packet, untouched));
    drain(1, now);
    if (held.size() > MAX_HELD) {
      held.remove();
      return Outcome.NO_FLOOR;
    }
    return Outcome.OK;
  }

  boolean admitsRemoteSpeech(long now) {
    return agent.remoteSpeech(now);
  }

  void receive(FloorMessage message, long now) {
    if (role == Role.PARTICIPANT && message.type() == MessageType.GRANTED) {
      message.speechSsrc().ifPresent(remote.protection.speech::dictate);
    }
    agent.receive(message, now);
    drain(1, now);
  }

  void tick(long now) {
    start(now);
    drain(PACKETS_PER_TICK, now);
    if (agent.gate() == Gate.OPEN && !held.isEmpty()) {
      agent.localSpeech(now);
    }
    agent.tick(now);
  }

  private void drain(int most, long now) {
    for (int i = 0; i < most && agent.gate() == Gate.OPEN && !held.isEmpty(); i++) {
      Held next = held.remove();
      crossing.scratch.own.copyFrom(next.octets);
      crossing.meters.count(crossing.deliver(crossing.scratch.own, next.untouched, now));
    }
    while (agent.gate() == Gate.SHUT && held.poll() != null) {
      crossing.meters.count(Outcome.NO_FLOOR);
    }
  }

  @Override
  public void send(FloorMessage message) {
    crossing.meters.count(remote.send(message.from(ssrc)));
  }

  @Override
  public Optional<String> localTalker() {
    return Optional.ofNullable(crossing.farTalker());
  }

  @Override
  public int localSsrc() {
    return crossing.farSsrc();
  }

  @Override
  public int priority() {
    return floor().priority();
  }

  @Override
  public int indicator() {
    return floor().indicator();
  }

  @Override
  public boolean mayTalk(Optional<String> remoteUser) {
    return remote.mayTalk(remoteUser.orElse(null));
  }

  @Override
  public void remoteTalker(Optional<String> remoteUser) {
    remote.floorTalker(remoteUser);
  }

  private FloorControl floor() {
    return Objects.requireNonNull(remote.description().floor);
  }
}
