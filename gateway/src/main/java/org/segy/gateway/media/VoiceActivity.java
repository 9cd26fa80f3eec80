package org.segy.gateway.media;

import org.segy.gateway.media.srtp.Packet;
import org.segy.gateway.media.srtp.Rtp;

/** Tells speech from the packets that a telephone sends while nobody talks. */
final class VoiceActivity {
  private static final int PCMU = 0;
  private static final int PCMA = 8;
  private static final int COMFORT_NOISE = 13;

  /** AMR and AMR-WB silence descriptors, telephone events and keep-alives are no longer. */
  private static final int MAX_SILENT_OCTETS = 7;

  /**
   * A mean amplitude 50 dB below full scale: low, since missing quiet speech is the worse fault.
   */
  private static final int G711_THRESHOLD = 100;

  private VoiceActivity() {}

  static boolean isIn(Packet rtp) {
    int start = Rtp.headerLength(rtp);
    int type = Rtp.payloadType(rtp);
    int octets = rtp.length() - start;
    if (type == COMFORT_NOISE || octets <= MAX_SILENT_OCTETS) {
      return false;
    } else if (type != PCMU && type != PCMA) {
      return true;
    }
    int sum = 0;
    for (int at = start; at < rtp.length(); at++) {
      sum += type == PCMU ? muLawMagnitude(rtp.octet(at)) : aLawMagnitude(rtp.octet(at));
    }
    return sum > G711_THRESHOLD * octets;
  }

  // ITU-T G.711, scaled to 16 bits.
  private static int muLawMagnitude(int code) {
    return ((((~code & 0x0f) << 3) + 0x84) << (~code >> 4 & 7)) - 0x84;
  }

  private static int aLawMagnitude(int code) {
    int segment = (code ^ 0x55) >> 4 & 7;
    int step = ((code ^ 0x55) & 0x0f) << 4;
    return segment == 0 ? step + 8 : (step + 0x108) << (segment - 1);
  }
}
