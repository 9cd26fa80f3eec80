package org.segy.mikeysakke.mikey;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyId;

/**
 * The answer to a failed key transport (RFC 3830 5.1.2). No signature on one is checked, so it is a
 * hint, and must never change stored keys.
 *
 * @param csbId that of the failed message; absent when a peer sent bare ERR payloads
 */
public record MikeyError(Optional<KeyId> csbId, List<Reason> reasons) {
  private static final String ERR = "an ERR payload";

  /** The error numbers of RFC 3830 6.12, and that of RFC 6509. */
  public enum Reason {
    AUTHENTICATION_FAILURE(0),
    INVALID_TIMESTAMP(1),
    UNSUPPORTED_PRF(2),
    UNSUPPORTED_MAC(3),
    UNSUPPORTED_CIPHER(4),
    UNSUPPORTED_HASH(5),
    UNSUPPORTED_DH_GROUP(6),
    UNSUPPORTED_IDENTITY(7),
    UNSUPPORTED_CERTIFICATE(8),
    UNSUPPORTED_POLICY_TYPE(9),
    UNSUPPORTED_POLICY_PARAMETERS(10),
    UNSUPPORTED_DATA_TYPE(11),
    /** Also stands for any number that is not listed here. */
    UNSPECIFIED(12),
    UNSUPPORTED_MESSAGE_TYPE(13);

    private final int number;

    Reason(int number) {
      this.number = number;
    }

    private static Reason of(int number) {
      return Arrays.stream(values()).filter(r -> r.number == number).findAny().orElse(UNSPECIFIED);
    }
  }

  public MikeyError {
    reasons = List.copyOf(reasons);
  }

  /** Writes a whole, unsigned error message: HDR, T, ERR. */
  public static byte[] write(KeyId csbId, Instant time, Reason reason) {
    OctetWriter out = new OctetWriter();
    Header.write(out, Wire.DATA_TYPE_ERROR, csbId, csbId, CsIdMap.EMPTY);
    Timestamp.write(out.u8(Wire.ERR), time);
    return out.u8(Wire.LAST).u8(reason.number).u16(0).toOctets();
  }

  /** Reads a whole error message, or bare ERR payloads. */
  public static MikeyError parse(byte[] octets) throws MikeySakkeException {
    IMessage.requireWithinLimit(octets.length);
    OctetReader in = new OctetReader(octets, "the error message");
    if (octets.length > 0 && (octets[0] == Wire.LAST || octets[0] == Wire.ERR)) {
      return new MikeyError(Optional.empty(), readReasons(in, Wire.ERR));
    }
    Header header = Header.read(in, Wire.DATA_TYPE_ERROR);
    int next = header.next();
    if (next == Wire.T) {
      next = in.u8("the timestamp");
      Timestamp.read(in);
    }
    return new MikeyError(Optional.of(header.csbId()), readReasons(in, next));
  }

  /** The policies and the signature that may follow are left unread. */
  private static List<Reason> readReasons(OctetReader in, int firstType)
      throws MikeySakkeException {
    if (firstType != Wire.ERR) {
      throw new MikeySakkeException(Defect.MALFORMED, "the error message has no ERR payload");
    }
    List<Reason> reasons = new ArrayList<>();
    int next;
    do {
      next = in.u8(ERR);
      reasons.add(Reason.of(in.u8(ERR)));
      in.u16(ERR); // Reserved.
    } while (next == Wire.ERR);
    if (next == Wire.LAST) {
      in.requireEnd("its last payload");
    }
    return reasons;
  }
}
