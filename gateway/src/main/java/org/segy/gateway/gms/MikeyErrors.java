package org.segy.gateway.gms;

import java.time.Instant;
import java.util.List;
import org.segy.gateway.groups.KeyIntake;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.signalling.Body;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.mikey.MikeyError;
import org.segy.mikeysakke.mikey.MikeyError.Reason;

/** The body that answers a failed group key transport (RFC 3830 5.1.2). */
final class MikeyErrors {
  private static final String MEDIA_TYPE = "application/mikey";
  private static final int MOST = 8;

  private MikeyErrors() {}

  static List<Body> write(List<KeyIntake.Failure> failures, Instant now) {
    return failures.stream()
        .limit(MOST)
        .map(
            failure ->
                MikeyError.write(
                    failure.csbId().orElse(new KeyId(0)), now, reason(failure.refusal().reason())))
        .map(octets -> Body.of(MEDIA_TYPE, octets))
        .toList();
  }

  /** The reasons in a reader's answer, for the log; nothing if it gave none that can be read. */
  static String describe(Body body) {
    try {
      return body.is(MEDIA_TYPE)
          ? " " + MikeyError.parse(body.octets()).reasons().stream().distinct().toList()
          : "";
    } catch (MikeySakkeException e) {
      return "";
    }
  }

  private static Reason reason(Refusal refusal) {
    return switch (refusal) {
      case BAD_SIGNATURE,
          BAD_ENCAPSULATION,
          BAD_KEY_PARAMETERS,
          OFF_CURVE,
          SMALL_ORDER,
          NOT_A_GROUP_SERVER,
          WRONG_DOMAIN ->
          Reason.AUTHENTICATION_FAILURE;
      case BAD_TIMESTAMP -> Reason.INVALID_TIMESTAMP;
      case HIDDEN_IDENTITY, IDENTITY_MISMATCH, UNKNOWN_IDENTITY, UNKNOWN_GROUP ->
          Reason.UNSUPPORTED_IDENTITY;
      case UNTRUSTED_KMS, WRONG_KMS, CERTIFICATE_EXPIRED, CERTIFICATE_REVOKED ->
          Reason.UNSUPPORTED_CERTIFICATE;
      case UNSUPPORTED -> Reason.UNSUPPORTED_DATA_TYPE;
      default -> Reason.UNSPECIFIED;
    };
  }
}
