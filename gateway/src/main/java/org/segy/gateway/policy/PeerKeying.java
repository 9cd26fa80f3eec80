package org.segy.gateway.policy;

import java.util.List;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.mikey.Quirks;

/**
 * A peer's part in MIKEY-SAKKE. A legacy peer has no certificates.
 *
 * @param standInUidForm how its equipment treats the UIDs of the gateway's pseudo-KMS
 * @param requireGatewayBit whether to refuse a group key whose holders were not warned
 */
public record PeerKeying(
    List<PartnerCertificate> certificates,
    Quirks quirks,
    UidForm standInUidForm,
    boolean requireGatewayBit,
    ImportedGeneration imported) {
  public static final PeerKeying NONE =
      new PeerKeying(List.of(), Quirks.NONE, UidForm.RAW, false, ImportedGeneration.OLDEST);
}
