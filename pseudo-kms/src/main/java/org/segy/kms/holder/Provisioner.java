package org.segy.kms.holder;

import java.util.List;
import java.util.Optional;
import org.segy.hsm.HsmUnavailableException;
import org.segy.mikeysakke.Secret;

/**
 * The key holder's part in the KMS interface. A transport key never passes through here in clear,
 * nor does anything that is wrapped under one.
 */
public interface Provisioner {
  /**
   * One pair of TrK and InK, as far as the gateway may know it.
   *
   * @param keys the pair's number
   * @param signingKey derived from the InK (TS 33.180 F.1.4)
   */
  record Credential(int keys, Secret signingKey, Optional<Renewal> renewal) {}

  /** The pair that replaces another, in base64, wrapped under the older TrK. */
  record Renewal(int keys, String transportKey, String integrityKey) {}

  /** An identity's keys in base64, each wrapped under a TrK. */
  record WrappedKeySet(String rsk, String ssk, String pvt) {}

  /** The pairs that a client may use: none if it is no client. The caller closes their keys. */
  List<Credential> credentials(String uri) throws HsmUnavailableException;

  /** The client's own keys, for the present key period or one next to it. */
  WrappedKeySet provision(String uri, int keys, int generation, long keyPeriodNo)
      throws HsmUnavailableException, NotServedException;
}
