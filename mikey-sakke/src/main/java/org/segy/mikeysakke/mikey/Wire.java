package org.segy.mikeysakke.mikey;

import org.segy.mikeysakke.eccsi.EccsiSigningKey;

/** The numbers that MIKEY assigns (RFC 3830, 6043 and 6509, and TS 33.180 Annex E). */
final class Wire {
  static final int DATA_TYPE_ERROR = 6;
  static final int DATA_TYPE_SAKKE = 26;

  static final int LAST = 0;
  static final int SIGN = 4;
  static final int T = 5;
  static final int SP = 10;
  static final int RAND = 11;
  static final int ERR = 12;
  static final int IDR = 14;
  static final int EXT = 21;
  static final int SAKKE = 26;

  static final int ROLE_INITIATOR = 1;
  static final int ROLE_RESPONDER = 2;
  static final int ROLE_INITIATOR_KMS = 6;
  static final int ROLE_RESPONDER_KMS = 7;
  static final int ROLE_INITIATOR_UID = 8;
  static final int ROLE_RESPONDER_UID = 9;
  // The private-use numbers of TS 24.481 7.5.2, which puts the responder first.
  static final int ROLE_PRIVATE_RESPONDER_UID = 240;
  static final int ROLE_PRIVATE_INITIATOR_UID = 241;

  static final int ID_URI = 1;
  static final int ID_OCTETS = 2;

  static final int EXT_SAKKE_TO_SELF = 6;
  static final int EXT_KEY_PARAMETERS = 7;

  static final int PRF_SHA_1 = 0;
  static final int PRF_SHA_256 = 1;
  static final int PROTOCOL_SRTP = 0;

  static final int SAKKE_PARAMETER_SET = 1;
  static final int SAKKE_SCHEME_UID = 2;
  static final int SAKKE_DATA_OCTETS = 273;

  static final int SIGN_ECCSI = 2;
  static final int SIGN_LENGTH_BITS = 12;
  static final int SIGN_HEADER_OCTETS = 2;
  static final int SIGNATURE_OCTETS = EccsiSigningKey.SIGNATURE_OCTETS;

  private Wire() {}
}
