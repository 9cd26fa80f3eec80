package org.segy.mikeysakke.keys;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Base64;

/** How a KMS feeds a UID to ECCSI and SAKKE. The standard does not say, and KMSs differ. */
public enum UidForm {
  /** The 32 octets, as most do. */
  RAW,
  /** 64 characters of lower-case hex. */
  HEX,
  /** 44 characters of base64. */
  BASE64;

  /** The identifier that RFC 6507 calls ID and RFC 6508 calls b. */
  public byte[] identity(Uid uid) {
    return switch (this) {
      case RAW -> uid.octets();
      case HEX -> uid.toString().getBytes(US_ASCII);
      case BASE64 -> Base64.getEncoder().encode(uid.octets());
    };
  }
}
