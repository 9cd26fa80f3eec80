package org.segy.mikeysakke.sakke;

/** Whether a sender keeps to the fixed lengths of RFC 6508. */
public enum LeadingZeros {
  /** It does. */
  KEPT,
  /**
   * It may drop a leading zero octet of H, leaving 272 octets of data, and may hash g^r without its
   * leading zero octets. Conforming data opens too.
   */
  MAY_BE_STRIPPED
}
