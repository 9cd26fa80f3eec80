package org.segy.gateway.media.srtp;

/** The cipher suites, under the names that SDES gives them (RFC 4568 6.2, RFC 7714 14.1). */
public enum Suite {
  AES_CM_128_HMAC_SHA1_80(14),
  AEAD_AES_128_GCM(12);

  static final int KEY_OCTETS = 16;

  final int saltOctets;

  Suite(int saltOctets) {
    this.saltOctets = saltOctets;
  }

  /** The length of a master key followed by its master salt. */
  public int keyAndSaltOctets() {
    return KEY_OCTETS + saltOctets;
  }
}
