package org.segy.mikeysakke.mikey;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;

/**
 * The common header, HDR (RFC 3830 6.1).
 *
 * @param csIds the CS IDs of a GENERIC-ID map
 * @param policies the numbers of the security policies that the crypto sessions refer to
 */
record Header(
    int next, int prf, KeyId csbId, CsIdMap map, List<Integer> csIds, Set<Integer> policies) {
  private static final int VERSION = 1;
  private static final String HDR = "the header";
  private static final String MAP = "the CS ID map";
  private static final int SSRC_AND_ROC_OCTETS = 8;
  private static final int LOW_7_BITS = 0x7f;

  static Header read(OctetReader in, int dataType) throws MikeySakkeException {
    int version = in.u8(HDR);
    if (version != VERSION) {
      throw new MikeySakkeException(
          Defect.UNSUPPORTED, "this is not MIKEY version 1: the first octet is " + version);
    }
    int found = in.u8(HDR);
    if (found != dataType) {
      throw new MikeySakkeException(
          Defect.UNSUPPORTED,
          "the MIKEY data type is " + describe(found) + ", not " + describe(dataType));
    }
    int next = in.u8(HDR);
    int prf = in.u8(HDR) & LOW_7_BITS; // The top bit, V, asks for an answer that TS 33.180 lacks.
    KeyId csbId = new KeyId(in.int32(HDR));
    int sessions = in.u8(HDR);
    CsIdMap map = map(in.u8(HDR));
    List<Integer> csIds = new ArrayList<>();
    Set<Integer> policies = new HashSet<>();
    for (int i = 0; i < sessions; i++) {
      if (map == CsIdMap.SRTP_ID) {
        policies.add(in.u8(MAP));
        in.octets(SSRC_AND_ROC_OCTETS, MAP);
      } else if (map == CsIdMap.GENERIC_ID) {
        csIds.add(in.u8(MAP));
        readGenericSession(in, policies);
      }
    }
    return new Header(next, prf, csbId, map, List.copyOf(csIds), Set.copyOf(policies));
  }

  private static void readGenericSession(OctetReader in, Set<Integer> policies)
      throws MikeySakkeException {
    int protocol = in.u8(MAP);
    if (protocol != Wire.PROTOCOL_SRTP) {
      throw new MikeySakkeException(
          Defect.UNSUPPORTED, "a crypto session is for protocol " + protocol + ", not SRTP");
    }
    for (byte policy : in.octets(in.u8(MAP) & LOW_7_BITS, MAP)) {
      policies.add(Byte.toUnsignedInt(policy));
    }
    in.counted16(MAP); // Session data, and then the SPI: each SRTP packet gives its own.
    in.counted8(MAP);
  }

  private static CsIdMap map(int number) throws MikeySakkeException {
    return Arrays.stream(CsIdMap.values())
        .filter(map -> map.number == number)
        .findFirst()
        .orElseThrow(
            () -> new MikeySakkeException(Defect.UNSUPPORTED, "unknown CS ID map type " + number));
  }

  private static String describe(int dataType) {
    return switch (dataType) {
      case Wire.DATA_TYPE_ERROR -> "6 (error message)";
      case Wire.DATA_TYPE_SAKKE -> "26 (SAKKE I_MESSAGE)";
      default -> String.valueOf(dataType);
    };
  }

  /** Writes a header that T follows. Each crypto session refers to policy 0. */
  static void write(OctetWriter out, int dataType, KeyId csbId, KeyId keyId, CsIdMap map) {
    List<Integer> csIds = map == CsIdMap.EMPTY ? List.of() : mcpttCsIds(keyId.type());
    out.u8(VERSION).u8(dataType).u8(Wire.T).u8(Wire.PRF_SHA_256).octets(csbId.octets());
    out.u8(csIds.size()).u8(map.number);
    OctetWriter mki = new OctetWriter().octets(keyId.octets());
    if (keyId.type() == KeyType.GMK) {
      mki.octets(csbId.octets());
    }
    for (int csId : csIds) {
      if (map == CsIdMap.SRTP_ID) {
        out.u8(SecurityPolicy.SENT_NUMBER).octets(new byte[SSRC_AND_ROC_OCTETS]);
      } else {
        out.u8(csId).u8(Wire.PROTOCOL_SRTP).u8(1).u8(SecurityPolicy.SENT_NUMBER);
        out.u16(0).counted8(mki.toOctets());
      }
    }
  }

  /** TS 33.180 table E.1.3-1. */
  private static List<Integer> mcpttCsIds(KeyType type) {
    return switch (type) {
      case PCK -> List.of(0, 1);
      case GMK -> List.of(4);
      case CSK, SPK -> List.of(6);
      case MKFC, MSCCK, MUSIK -> List.of(7);
      case UNDEFINED -> throw new IllegalArgumentException("the key has no defined purpose");
    };
  }
}
