package org.segy.gateway.media;

import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.gateway.media.srtp.Sealer;
import org.segy.gateway.media.srtp.SrtcpReceiver;
import org.segy.gateway.media.srtp.SrtpReceiver;

/** A master key that the relay holds, with what it has derived from it. Closing erases it all. */
final class Keying implements AutoCloseable {
  private final MasterKey master;
  private final Meters meters;
  private @Nullable Sealer srtpSealer;
  private @Nullable Sealer srtcpSealer;
  private @Nullable SrtpReceiver srtpReceiver;
  private @Nullable SrtcpReceiver srtcpReceiver;

  /** Takes the key over. */
  Keying(MasterKey master, Meters meters) {
    this.master = master;
    this.meters = meters;
    meters.keys.incrementAndGet();
  }

  /** Keeps {@code held}, and so its replay state, if it is the wanted key; else closes it. */
  static Keying keepOrReplace(@Nullable Keying held, MasterKey wanted, Meters meters) {
    if (held != null && held.is(wanted)) {
      return held;
    }
    erase(held);
    return new Keying(wanted.copy(), meters);
  }

  static void erase(@Nullable Keying keying) {
    if (keying != null) {
      keying.close();
    }
  }

  boolean is(MasterKey other) {
    return master.sameAs(other);
  }

  boolean is(Keying other) {
    return is(other.master);
  }

  Sealer srtpSealer() {
    if (srtpSealer == null) {
      srtpSealer = Sealer.srtp(master);
    }
    return srtpSealer;
  }

  Sealer srtcpSealer() {
    if (srtcpSealer == null) {
      srtcpSealer = Sealer.srtcp(master);
    }
    return srtcpSealer;
  }

  SrtpReceiver srtpReceiver() {
    if (srtpReceiver == null) {
      srtpReceiver = new SrtpReceiver(master);
    }
    return srtpReceiver;
  }

  SrtcpReceiver srtcpReceiver() {
    if (srtcpReceiver == null) {
      srtcpReceiver = new SrtcpReceiver(master);
    }
    return srtcpReceiver;
  }

  @Override
  public void close() {
    master.close();
    if (srtpSealer != null) {
      srtpSealer.close();
    }
    if (srtcpSealer != null) {
      srtcpSealer.close();
    }
    if (srtpReceiver != null) {
      srtpReceiver.close();
    }
    if (srtcpReceiver != null) {
      srtcpReceiver.close();
    }
    meters.keys.decrementAndGet();
  }
}
