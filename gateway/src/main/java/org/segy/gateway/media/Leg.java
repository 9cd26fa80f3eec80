package org.segy.gateway.media;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.policy.RefusedException;

/** The half of a bridge that faces one peer. */
public final class Leg {
  final Ports ports;
  final Protection protection;

  /** Who asked last for the floor from this peer. */
  Optional<String> floorRequester = Optional.empty();

  private final Bridge bridge;
  private final PortPool pool;
  private final Scratch scratch;
  private final Meters meters;
  private volatile @Nullable LegDescription description;
  private @Nullable String floorTalker;

  Leg(Bridge bridge, PortPool pool, Protection protection, Scratch scratch, Meters meters)
      throws RefusedException {
    this.bridge = bridge;
    this.pool = pool;
    this.ports = pool.open();
    this.protection = protection;
    this.scratch = scratch;
    this.meters = meters;
  }

  public InetAddress localAddress() {
    return ports.address();
  }

  /** Always even. */
  public int rtpPort() {
    return ports.number(Traffic.SPEECH);
  }

  /** Always the one after {@link #rtpPort}. */
  public int rtcpPort() {
    return ports.number(Traffic.RTCP);
  }

  public int floorPort() {
    return ports.number(Traffic.FLOOR);
  }

  /**
   * Sets or replaces the description; does nothing once the bridge is closed. SRTP state is kept
   * for each key that stays the same. It may wait for the store if the leg gets an SPK or a GMK.
   *
   * @throws RefusedException leaving the leg as it was, if an address is unusable, protection would
   *     be lost, or no indexes can be reserved
   */
  public void describe(LegDescription next) throws RefusedException {
    next.checkReachableFrom(localAddress());
    bridge.describe(this, next);
  }

  void apply(LegDescription next) throws RefusedException {
    protection.apply(next);
    description = next;
  }

  boolean isDescribed() {
    return description != null;
  }

  LegDescription description() {
    return Objects.requireNonNull(description);
  }

  boolean expects(Traffic traffic, InetSocketAddress source) {
    InetSocketAddress remote = description().remote(traffic);
    return remote != null
        && remote.getAddress().equals(source.getAddress())
        && (remote.getPort() == source.getPort() || description().anySourcePort);
  }

  /** Who talks at this peer now, as this peer knows them. */
  @Nullable String talker() {
    return floorTalker != null ? floorTalker : description().talker;
  }

  void floorTalker(Optional<String> named) {
    floorTalker = named.orElse(null);
  }

  /** Whether this user, or if none is named the default talker, may talk. */
  boolean mayTalk(@Nullable String named) {
    LegDescription rules = description();
    String user = named != null ? named : rules.talker;
    return rules.mayTalk == null || (user != null && rules.mayTalk.test(user));
  }

  /** Sends with the SSRC that the peer asked for, or else with the message's own. */
  Outcome send(FloorMessage message) {
    FloorControl floor = description().floor;
    int ssrc = floor == null ? message.ssrc() : floor.ssrc().orElse(message.ssrc());
    byte[] encoded = message.from(protection.controlSsrc(ssrc)).encode();
    if (encoded.length > Packet.MAX_OCTETS) {
      return Outcome.OVERSIZED;
    }
    scratch.own.copyFrom(encoded);
    Outcome sealed = protection.floor.seal(scratch.own, scratch.sealed);
    return sealed == Outcome.OK ? send(Traffic.FLOOR, scratch.sealed) : sealed;
  }

  Outcome send(Traffic traffic, Packet packet) {
    InetSocketAddress remote = description().remote(traffic);
    if (remote == null || remote.getPort() == 0 || remote.getAddress().isAnyLocalAddress()) {
      return Outcome.ON_HOLD;
    }
    ByteBuffer datagram = scratch.datagram.clear();
    packet.writeTo(datagram);
    try {
      if (ports.channel(traffic).send(datagram.flip(), remote) == 0) {
        return Outcome.SEND_FAILED;
      }
    } catch (IOException e) {
      return Outcome.SEND_FAILED;
    }
    meters.relayed(traffic);
    return Outcome.OK;
  }

  void close() {
    pool.release(ports);
    protection.close();
  }
}
