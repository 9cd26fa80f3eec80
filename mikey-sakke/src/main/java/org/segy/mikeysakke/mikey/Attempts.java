package org.segy.mikeysakke.mikey;

import org.jspecify.annotations.Nullable;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;

/** The failures of one step that is tried under several key periods. */
final class Attempts {
  private final Defect wrongKey;
  private @Nullable MikeySakkeException first;

  /** The defect is the one that the keys of another period might cure. */
  Attempts(Defect wrongKey) {
    this.wrongKey = wrongKey;
  }

  /** Returns only if another attempt could do better. */
  void failed(MikeySakkeException failure) throws MikeySakkeException {
    if (failure.defect() != wrongKey) {
      throw failure;
    } else if (first == null) {
      first = failure;
    }
  }

  MikeySakkeException firstFailureOr(String noAttempt) {
    return first != null ? first : new MikeySakkeException(wrongKey, noAttempt);
  }
}
