package org.segy.mikeysakke;

/** Every way in which a message, a key or a certificate can be at fault. */
public enum Defect {
  /** It ends before a field that it announces. */
  TRUNCATED,
  /** It is longer than the stated limit. */
  OVERSIZED,
  /** It breaks the format. */
  MALFORMED,
  /** It is well formed, but uses a version, scheme or algorithm outside the 3GPP profile. */
  UNSUPPORTED,
  /** A point is not on its curve. */
  OFF_CURVE,
  /** A point is on the SAKKE curve, but has a component of small order. */
  SMALL_ORDER,
  /** The ECCSI signature does not verify. */
  BAD_SIGNATURE,
  /** The SAKKE data was not made for this identity under this KMS. */
  BAD_ENCAPSULATION,
  /** A protected payload, such as the key parameters, fails its authentication tag. */
  BAD_TAG,
  /** A private key does not belong to the identity and KMS that it is claimed for. */
  BAD_KEY
}
