package org.segy.mikeysakke.mikey;

import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyType;

/**
 * An SP payload (RFC 3830 6.10), reduced to whether it fits the SRTP profile of TS 33.180 E.2 and
 * E.3.
 *
 * @param objection the first thing in it that lies outside that profile
 */
record SecurityPolicy(int number, Optional<String> objection) {
  static final int SENT_NUMBER = 0;

  private static final String SP = "a security policy";

  private enum SentFor {
    EVERY_KEY,
    GROUP_KEYS,
    NO_KEY
  }

  /** The first of the values is the one to send. */
  private record Parameter(int type, String name, SentFor sentFor, List<Integer> values) {}

  private static final List<Parameter> PROFILE =
      List.of(
          new Parameter(0, "cipher", SentFor.EVERY_KEY, List.of(6)), // AES-GCM
          new Parameter(1, "key length", SentFor.EVERY_KEY, List.of(16)),
          new Parameter(2, "authentication", SentFor.GROUP_KEYS, List.of(4, 0)), // RCCm3, none
          new Parameter(4, "salt length", SentFor.EVERY_KEY, List.of(12)),
          new Parameter(5, "SRTP PRF", SentFor.EVERY_KEY, List.of(0)), // AES-CM
          new Parameter(6, "key derivation rate", SentFor.EVERY_KEY, List.of(0)),
          new Parameter(7, "SRTP encryption", SentFor.NO_KEY, List.of(1)),
          new Parameter(8, "SRTCP encryption", SentFor.NO_KEY, List.of(1)),
          new Parameter(12, "prefix length", SentFor.NO_KEY, List.of(0)),
          new Parameter(13, "ROC transmission rate", SentFor.GROUP_KEYS, List.of(1)),
          new Parameter(18, "SRTP tag length", SentFor.GROUP_KEYS, List.of(4, 0)),
          new Parameter(19, "SRTCP tag length", SentFor.GROUP_KEYS, List.of(0)),
          new Parameter(20, "AEAD tag length", SentFor.EVERY_KEY, List.of(16)));

  static SecurityPolicy read(OctetReader in) throws MikeySakkeException {
    int number = in.u8(SP);
    int protocol = in.u8(SP);
    OctetReader parameters = new OctetReader(in.counted16(SP), SP);
    Optional<String> objection =
        protocol == Wire.PROTOCOL_SRTP
            ? Optional.empty()
            : Optional.of("is for protocol " + protocol + ", not SRTP");
    while (parameters.remaining() > 0) {
      int type = parameters.u8("a parameter");
      BigInteger value = new BigInteger(1, parameters.counted8("a parameter"));
      objection = objection.or(() -> objectionTo(type, value));
    }
    return new SecurityPolicy(number, objection);
  }

  private static Optional<String> objectionTo(int type, BigInteger value) {
    return PROFILE.stream()
        .filter(known -> known.type == type)
        .filter(known -> known.values.stream().map(BigInteger::valueOf).noneMatch(value::equals))
        .findFirst()
        .map(known -> "sets " + known.name + " to " + value + ", not " + known.values.get(0));
  }

  static void write(OctetWriter out, KeyType type) throws MikeySakkeException {
    OctetWriter parameters = new OctetWriter();
    for (Parameter parameter : PROFILE) {
      if (parameter.sentFor == SentFor.EVERY_KEY
          || (parameter.sentFor == SentFor.GROUP_KEYS && type == KeyType.GMK)) {
        parameters.u8(parameter.type).u8(1).u8(parameter.values.get(0));
      }
    }
    out.u8(SENT_NUMBER).u8(Wire.PROTOCOL_SRTP).counted16(parameters.toOctets(), SP);
  }
}
