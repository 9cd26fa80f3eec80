package org.segy.kms.holder;

import java.util.List;
import java.util.stream.Collectors;
import org.segy.kms.certificate.KmsCertificate;

/** One pair of master keys of the pseudo-KMS. All generations share its URI and key period. */
public record Generation(int number, KmsCertificate certificate) {
  /** Each one's number and fingerprint, for a log. */
  public static String describe(List<Generation> generations) {
    return generations.stream()
        .map(each -> each.number + ":" + each.certificate.fingerprint())
        .collect(Collectors.joining(","));
  }
}
