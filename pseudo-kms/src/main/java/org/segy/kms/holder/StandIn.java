package org.segy.kms.holder;

import org.segy.mikeysakke.keys.UidForm;

/**
 * An identity in whose name the gateway acts, in one generation and key period of the pseudo-KMS.
 *
 * @param form how the peer that sees this identity feeds a UID to SAKKE and ECCSI
 */
public record StandIn(String uri, int generation, long keyPeriodNo, UidForm form) {}
