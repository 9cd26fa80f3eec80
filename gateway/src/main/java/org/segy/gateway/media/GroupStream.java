package org.segy.gateway.media;

/**
 * A stream under GMKs, which outlive calls and restarts. Each stream takes a serial number from a
 * durable counter, and that number owns two regions of the nonce space:
 *
 * <ul>
 *   <li>one SSRC, with the roll-over counters below 2^16, for normal use;
 *   <li>four roll-over counters above those, with any SSRC, for when the peer dictates it. A
 *       listener can follow only if the counter is sent in each packet.
 * </ul>
 *
 * <p>This layout is in effect a stored format: a change could repeat earlier nonces.
 */
final class GroupStream extends OutboundStream {
  private static final long OWN_INDEXES = 1L << 32;
  private static final long DICTATED_INDEXES = 1L << 18;
  static final long SERIALS = ((1L << 48) - OWN_INDEXES) / DICTATED_INDEXES;

  private final IndexSupply serials;
  private long serial;
  private boolean dictated;
  private boolean sendsRollOverCounter;

  GroupStream(IndexSupply serials) {
    this.serials = serials;
    renew();
  }

  void sendsRollOverCounter(boolean sends) {
    sendsRollOverCounter = sends;
    if (dictated && !sends) {
      renew();
    }
  }

  @Override
  void renew() {
    dictated = false;
    serial = serials.take();
    if (serial == IndexSupply.NONE) {
      start(ssrc(), 0, 0);
    } else {
      start(ssrcOf(serial), 0, OWN_INDEXES);
    }
  }

  @Override
  void extend() {
    int ssrc = ssrc();
    boolean keepSsrc = dictated;
    renew();
    if (keepSsrc) {
      moveTo(ssrc);
    }
  }

  @Override
  void moveTo(int wanted) {
    if (dictated) {
      resume(wanted, unusedIndex(), limit());
    } else if (sendsRollOverCounter && serial != IndexSupply.NONE) {
      dictated = true;
      long first = OWN_INDEXES + serial * DICTATED_INDEXES;
      start(wanted, first, first + DICTATED_INDEXES);
    }
  }

  /** A bijection that scatters the serial numbers, since RFC 3550 8.1 wants SSRCs spread out. */
  private static int ssrcOf(long serial) {
    int x = ((int) serial + 1) * 0x9e3779b1;
    return x ^ (x >>> 16);
  }
}
