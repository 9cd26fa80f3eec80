package org.segy.mikeysakke.mikey;

import java.util.Locale;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;

/** A deviation that an accepted message really had. {@link Quirks} says which a peer may have. */
public enum Quirk {
  /** The signature leaves out the two octets of the SIGN header (Softil, Alea). */
  SHORT_SIGNED_RANGE,
  /** The KMS issues keys for the UID as hex or base64 text (Airbus, OpenMCX). */
  UID_FORM,
  /** The key parameters are not encrypted (old Streamwide). */
  CLEAR_KEY_PARAMETERS,
  /** A leading zero of g^r or H was dropped, as in about 1% of Streamwide's messages. */
  STRIPPED_ZEROS,
  /** The keys are of another period than the timestamp's. */
  PERIOD_SKEW,
  /** The header names PRF 0, and is taken to mean HMAC-SHA-256 all the same (old Streamwide). */
  PRF_ZERO;

  /** The name that users see, such as {@code short-signed-range}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  MikeySakkeException wasNeeded(Defect defect, String fault) {
    return new MikeySakkeException(defect, fault + "; the quirk " + label() + " allows that");
  }
}
