package org.segy.mikeysakke.mikey;

/** How the header of a message lists its crypto sessions. */
public enum CsIdMap {
  /** By SSRC (RFC 3830 6.1.1). Only old equipment sends it, with made-up SSRCs. */
  SRTP_ID(0),
  /** Not at all, which selects the default profile (RFC 4563). Every peer reads this one. */
  EMPTY(1),
  /** By CS ID and MKI (RFC 6043 6.1.1). */
  GENERIC_ID(2);

  final int number;

  CsIdMap(int number) {
    this.number = number;
  }
}
