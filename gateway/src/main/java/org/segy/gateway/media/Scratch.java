package org.segy.gateway.media;

import java.nio.ByteBuffer;
import org.segy.gateway.media.srtp.Packet;

/** The buffers that one packet thread reuses for every packet of every call. */
final class Scratch {
  final ByteBuffer datagram = ByteBuffer.allocateDirect(2 * Packet.MAX_OCTETS);

  /** The packet as it arrived. */
  final Packet wire = new Packet();

  /** That packet, opened. */
  final Packet plain = new Packet();

  /** A packet that we made or held back, which may be sent while another is being handled. */
  final Packet own = new Packet();

  final Packet sealed = new Packet();
}
