package org.segy.mikeysakke.mikey;

import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.sakke.LeadingZeros;

/** Whatever holds the responder's SAKKE key. It may be asked about more than one key period. */
@FunctionalInterface
public interface Decapsulator<E extends Exception> {
  Secret decapsulate(KmsUser responder, byte[] sakkeData, LeadingZeros zeros)
      throws E, MikeySakkeException;
}
