package org.segy.lab.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.segy.lab.calls.SipText;

/** Watches what reaches protected peers, for anything in clear and for a nonce that repeats. */
final class Wiretap {
  /** Every payload of speech starts with this. */
  static final String SPEECH = "plain speech ";

  private static final int GROUP_TRAILER = 12;
  private static final int SRTCP_TRAILER = 8;

  private final Set<String> nonces = ConcurrentHashMap.newKeySet();
  private final Consumer<String> violations;

  Wiretap(Consumer<String> violations) {
    this.violations = violations;
  }

  /** SRTP under a call's own key, which is named. */
  void privateSpeech(String key, byte[] packet, int rollOvers) {
    see("speech", packet, key + " " + rollOvers + " " + ssrcAndSequence(packet));
  }

  /** SRTP whose trailer gives its GMK-ID, GUK-ID and roll-over counter. */
  void groupSpeech(byte[] packet) {
    String trailer = hex(packet, packet.length - GROUP_TRAILER, GROUP_TRAILER);
    see("group speech", packet, trailer + " " + ssrcAndSequence(packet));
  }

  /** SRTCP whose trailer gives its index and SPK-ID. */
  void floorControl(byte[] packet) {
    String trailer = hex(packet, packet.length - SRTCP_TRAILER, SRTCP_TRAILER);
    see("floor control", packet, trailer + " " + hex(packet, 4, 4));
  }

  /** A SIP message with an SDP. The identities are those that the peer's SPK must hide. */
  void signalling(SipText message, List<String> identities) {
    if (!message.body().contains(" RTP/SAVP ")) {
      violations.accept("a protected peer was offered clear speech");
    }
    if (identities.stream().anyMatch(message.body()::contains)) {
      violations.accept("an identity left in clear");
    }
  }

  private void see(String what, byte[] packet, String nonce) {
    String text = new String(packet, ISO_8859_1);
    if (text.contains(SPEECH) || text.startsWith("MCPT", 8)) {
      violations.accept(what + " left in clear");
    } else if (!nonces.add(nonce)) {
      violations.accept("a nonce of " + what + " was used twice: " + nonce);
    }
  }

  long packets() {
    return nonces.size();
  }

  private static String ssrcAndSequence(byte[] packet) {
    return hex(packet, 8, 4) + " " + hex(packet, 2, 2);
  }

  private static String hex(byte[] packet, int from, int count) {
    return HexFormat.of().formatHex(packet, from, from + count);
  }
}
