package org.segy.gateway.policy;

import java.util.Locale;
import org.segy.mikeysakke.Defect;

/**
 * Every reason for which the gateway refuses something. It gives the audit record and the metric
 * their label, and through its {@link Kind} the SIP status, the HTTP status and the exit code.
 */
public enum Refusal {
  TRUNCATED(Kind.BAD_KEY_MESSAGE),
  OVERSIZED(Kind.TOO_LARGE),
  MALFORMED(Kind.BAD_REQUEST),
  UNSUPPORTED(Kind.BAD_KEY_MESSAGE),
  OFF_CURVE(Kind.BAD_KEY_MESSAGE),
  SMALL_ORDER(Kind.BAD_KEY_MESSAGE),
  BAD_SIGNATURE(Kind.BAD_KEY_MESSAGE),
  BAD_ENCAPSULATION(Kind.BAD_KEY_MESSAGE),
  BAD_KEY_PARAMETERS(Kind.BAD_KEY_MESSAGE),
  HIDDEN_IDENTITY(Kind.BAD_KEY_MESSAGE),
  IDENTITY_MISMATCH(Kind.BAD_KEY_MESSAGE),
  UNTRUSTED_KMS(Kind.BAD_KEY_MESSAGE),
  WRONG_KMS(Kind.BAD_KEY_MESSAGE),
  WRONG_DOMAIN(Kind.BAD_KEY_MESSAGE),
  CERTIFICATE_EXPIRED(Kind.BAD_KEY_MESSAGE),
  CERTIFICATE_REVOKED(Kind.BAD_KEY_MESSAGE),
  BAD_TIMESTAMP(Kind.BAD_KEY_MESSAGE),
  KEY_EXPIRED(Kind.BAD_KEY_MESSAGE),
  KEY_REVOKED(Kind.BAD_KEY_MESSAGE),
  KEY_CONFLICT(Kind.BAD_KEY_MESSAGE),
  KEY_DECLINED(Kind.BAD_KEY_MESSAGE),
  REPLAYED(Kind.BAD_KEY_MESSAGE),
  KEY_MISSING(Kind.BAD_KEY_MESSAGE),
  MALFORMED_KEY(Kind.BAD_KEY_MESSAGE),

  BAD_XML_SIGNATURE(Kind.FORBIDDEN),
  BAD_XML_ENCRYPTION(Kind.FORBIDDEN),
  NO_CALLED_PARTY(Kind.FORBIDDEN),
  UNKNOWN_CALLER(Kind.NOT_FOUND),
  NO_COMMON_CODEC(Kind.BAD_OFFER),
  UNACCEPTABLE_MEDIA(Kind.BAD_OFFER),
  NO_GROUP_KEY(Kind.BAD_OFFER),

  BAD_PAYLOAD(Kind.BAD_DATA),
  BAD_PAYLOAD_SIGNATURE(Kind.BAD_DATA),
  WRONG_SIGNER(Kind.BAD_DATA),
  UNKNOWN_KEY(Kind.BAD_DATA),
  INCOMPLETE_SERIES(Kind.BAD_DATA),
  BAD_SIGNALLING(Kind.FORBIDDEN),
  BAD_EAR(Kind.FORBIDDEN),
  MISSING_BODY(Kind.FORBIDDEN),
  MESSAGE_TOO_LARGE(Kind.FORBIDDEN),
  UNSUPPORTED_CONTENT(Kind.UNSUPPORTED_MEDIA),
  FILE_HOST_REFUSED(Kind.FORBIDDEN),
  FILE_UNAVAILABLE(Kind.FORBIDDEN),
  FILE_TOO_LARGE(Kind.FORBIDDEN),
  UNKNOWN_FILE(Kind.NOT_FOUND),

  UNKNOWN_PEER(Kind.FORBIDDEN),
  NOT_AN_OPERATOR(Kind.FORBIDDEN),
  UNKNOWN_IDENTITY(Kind.NOT_FOUND),
  UNKNOWN_GROUP(Kind.NOT_FOUND),
  NO_ROUTE(Kind.FORBIDDEN),
  NOT_A_GROUP_SERVER(Kind.FORBIDDEN),
  NOT_ENTITLED(Kind.FORBIDDEN),
  KEYS_NOT_SHARED(Kind.FORBIDDEN),
  GATEWAY_BIT_MISSING(Kind.FORBIDDEN),
  NOT_SERVED(Kind.FORBIDDEN),
  BAD_ACCESS_TOKEN(Kind.UNAUTHORISED),
  KMS_FAILED(Kind.BAD_REQUEST),
  BAD_SHARES(Kind.BAD_REQUEST),
  KEY_EXISTS(Kind.FORBIDDEN),
  NOT_CONFIRMED(Kind.FORBIDDEN),
  BAD_AUDIT_LOG(Kind.BAD_REQUEST),
  STORE_NOT_EMPTY(Kind.FORBIDDEN),
  GROUP_DISABLED(Kind.FORBIDDEN),
  NOT_A_MEMBER(Kind.FORBIDDEN),
  NOT_AFFILIATED(Kind.FORBIDDEN),
  FLOOR_UNPROTECTED(Kind.FORBIDDEN),
  REGROUP_REFUSED(Kind.FORBIDDEN),

  RATE_LIMITED(Kind.OVERLOADED),
  BUSY(Kind.OVERLOADED),
  TOO_MANY_CALLS(Kind.OVERLOADED),
  GMS_UNAVAILABLE(Kind.UNAVAILABLE),
  SPK_MISSING(Kind.UNAVAILABLE),
  HSM_UNAVAILABLE(Kind.UNAVAILABLE),
  STORE_UNAVAILABLE(Kind.UNAVAILABLE),
  NOT_RUNNING(Kind.UNAVAILABLE),
  BAD_CONFIGURATION(Kind.USAGE),
  WRONG_ROOT(Kind.USAGE),
  NODE_CONFLICT(Kind.USAGE),
  INTERNAL_ERROR(Kind.FAULT);

  /** How a refusal is answered. */
  public enum Kind {
    BAD_REQUEST(400, 400, 1),
    BAD_KEY_MESSAGE(488, 422, 1),
    BAD_OFFER(488, 422, 1),
    BAD_DATA(606, 422, 1),
    UNSUPPORTED_MEDIA(415, 415, 1),
    TOO_LARGE(513, 413, 1),
    UNAUTHORISED(403, 401, 1),
    FORBIDDEN(403, 403, 1),
    NOT_FOUND(404, 404, 1),
    OVERLOADED(503, 429, 1),
    UNAVAILABLE(503, 503, 3),
    USAGE(500, 500, 2),
    FAULT(500, 500, 3);

    private final int sipStatus;
    private final int httpStatus;
    private final int exitCode;

    Kind(int sipStatus, int httpStatus, int exitCode) {
      this.sipStatus = sipStatus;
      this.httpStatus = httpStatus;
      this.exitCode = exitCode;
    }
  }

  private final Kind kind;

  Refusal(Kind kind) {
    this.kind = kind;
  }

  public static Refusal of(Defect defect) {
    return switch (defect) {
      case TRUNCATED -> TRUNCATED;
      case OVERSIZED -> OVERSIZED;
      case MALFORMED, BAD_KEY -> MALFORMED;
      case UNSUPPORTED -> UNSUPPORTED;
      case OFF_CURVE -> OFF_CURVE;
      case SMALL_ORDER -> SMALL_ORDER;
      case BAD_SIGNATURE -> BAD_SIGNATURE;
      case BAD_ENCAPSULATION -> BAD_ENCAPSULATION;
      case BAD_TAG -> BAD_KEY_PARAMETERS;
    };
  }

  /** The name that users see, such as {@code bad-signature}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public Kind kind() {
    return kind;
  }

  public int sipStatus() {
    return kind.sipStatus;
  }

  public int httpStatus() {
    return kind.httpStatus;
  }

  public int exitCode() {
    return kind.exitCode;
  }
}
