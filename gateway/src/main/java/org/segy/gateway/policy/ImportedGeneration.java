package org.segy.gateway.policy;

import java.time.Instant;

/** The newest generation of the pseudo-KMS that a peer's equipment trusts, and from when. */
public record ImportedGeneration(int number, Instant from) {
  /** A peer is taken to have only the oldest, until the operator says otherwise. */
  public static final ImportedGeneration OLDEST = new ImportedGeneration(0, Instant.MIN);

  public boolean includes(int generation, Instant time) {
    return generation <= number && !time.isBefore(from);
  }
}
