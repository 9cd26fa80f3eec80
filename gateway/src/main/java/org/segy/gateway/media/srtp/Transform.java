package org.segy.gateway.media.srtp;

import java.security.GeneralSecurityException;
import java.util.Arrays;

/** One suite's cipher and packet layout, under the session keys for either RTP or RTCP. */
abstract sealed class Transform implements AutoCloseable
    permits CounterModeTransform, GcmTransform {
  /** The E flag of SRTCP's index word. */
  static final int ENCRYPTED = 0x8000_0000;

  // RFC 3711 4.3.1 and 4.3.2: RTCP's labels are three higher.
  static final int ENCRYPTION_LABEL = 0;
  static final int AUTHENTICATION_LABEL = 1;
  private static final int SALT_LABEL = 2;

  final boolean rtcp;
  final byte[] mki;
  private final byte[] salt;
  private boolean erased;

  Transform(MasterKey master, boolean rtcp) {
    this.rtcp = rtcp;
    this.mki = master.mki();
    this.salt = derive(master, rtcp, SALT_LABEL, master.suite().saltOctets);
  }

  static Transform of(MasterKey master, boolean rtcp) {
    try {
      return switch (master.suite()) {
        case AES_CM_128_HMAC_SHA1_80 -> new CounterModeTransform(master, rtcp);
        case AEAD_AES_128_GCM -> new GcmTransform(master, rtcp);
      };
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this JDK lacks a cipher for " + master.suite(), e);
    }
  }

  static byte[] derive(MasterKey master, boolean rtcp, int label, int octets) {
    return master.sessionKey(rtcp ? label + 3 : label, octets);
  }

  /** Encrypts all but the first {@code clear} octets, and appends the trailer. */
  final void seal(Packet plain, int clear, int ssrc, long index, Packet out) {
    requireKeys();
    try {
      encrypt(plain, clear, ssrc, index, out);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("the cipher refused to encrypt", e);
    }
  }

  /** Opens the first {@code end} octets. If the tag is wrong, leaves {@code out} empty. */
  final boolean open(Packet sealed, int clear, int end, int ssrc, long index, Packet out) {
    requireKeys();
    out.length = 0;
    try {
      return decrypt(sealed, clear, end, ssrc, index, out);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("the cipher refused to decrypt", e);
    }
  }

  /** The octets that sealing adds. */
  final int growth() {
    return tagOctets() + indexOctets() + mki.length;
  }

  final int indexOctets() {
    return rtcp ? Integer.BYTES : 0;
  }

  /** Writes (SSRC | index) XOR salt, aligned with the salt's end, as both suites do. */
  final void writeNonce(int ssrc, long index, byte[] nonce) {
    int end = salt.length;
    Packet.setWord(nonce, 0, 0);
    Packet.setWord(nonce, end - 8, (int) (index >>> 32));
    Packet.setWord(nonce, end - 4, (int) index);
    Packet.setWord(nonce, end - 10, ssrc);
    for (int i = 0; i < end; i++) {
      nonce[i] ^= salt[i];
    }
  }

  abstract int tagOctets();

  /** Where the MKI starts in a packet that ends at {@code end}. SRTCP's index word precedes it. */
  abstract int mkiOffset(int end);

  abstract void encrypt(Packet plain, int clear, int ssrc, long index, Packet out)
      throws GeneralSecurityException;

  abstract boolean decrypt(Packet sealed, int clear, int end, int ssrc, long index, Packet out)
      throws GeneralSecurityException;

  /** Erases the keys, and re-keys the ciphers with zeros to displace their key schedules. */
  abstract void erase() throws GeneralSecurityException;

  private void requireKeys() {
    if (erased) {
      throw new IllegalStateException("session keys used after erasure");
    }
  }

  @Override
  public final void close() {
    erased = true;
    Arrays.fill(salt, (byte) 0);
    try {
      erase();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("the cipher refused a key of zeros", e);
    }
  }
}
