package org.segy.gateway.groups;

import java.util.Optional;
import org.segy.gateway.groups.documents.Gktp;
import org.segy.gateway.policy.RefusedException;

/**
 * What came with a group key, outside its signature. Names are in the issuer's naming.
 *
 * @param group that of the document, or the one that the request names
 * @param element the {@code GKTP} that held it
 */
public record Placement(Optional<String> group, Optional<Gktp> element) {
  Optional<String> temporary() {
    return element.flatMap(Gktp::temporary);
  }

  /** The refusal, with the element named in it. */
  public RefusedException named(RefusedException refusal) {
    return element.map(gktp -> gktp.named(refusal)).orElse(refusal);
  }
}
