package org.segy.mikeysakke.mikey;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.util.Pack;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;

/** The data of the key parameters extension (TS 33.180 table E.6.1-1). */
final class KeyParameterCodec {
  private static final String SUBJECT = "the key parameters extension";
  private static final String GROUPS = "the list of groups";
  private static final int TIME_OCTETS = 5;
  private static final int ELEMENT_IEI = 0x79;
  private static final int ELEMENT_HEADER_OCTETS = 3;
  private static final int GROUP_IEI = 0x7b;
  private static final int MAX_GROUPS = 0xff;

  /** The rest are spare. Were they passed on, they could be taken for an element's length. */
  private static final int STATUS_BITS = 0xffff;

  private KeyParameterCodec() {}

  static boolean isClear(byte[] extension) {
    return extension.length < ProtectedPayload.OVERHEAD;
  }

  /** Old Streamwide counts key types from 1 here, so only the CSB ID can be believed. */
  static KeyParameters readClear(byte[] extension, KeyId csbId) throws MikeySakkeException {
    OctetReader in = new OctetReader(extension, SUBJECT);
    in.u8("the key type");
    return readAfterKeyType(in, csbId.type());
  }

  static KeyParameters open(byte[] extension, Secret key, KeyId csbId) throws MikeySakkeException {
    ProtectedPayload payload = ProtectedPayload.parse(extension);
    if (!payload.dppkId().equals(csbId)) {
      throw new MikeySakkeException(
          Defect.MALFORMED,
          "the key parameters are under key " + payload.dppkId() + ", not the CSB ID " + csbId);
    }
    OctetReader in = new OctetReader(withoutElementHeader(payload.open(key)), SUBJECT);
    int keyType = in.u8("the key type");
    if (keyType != csbId.type().tag()) {
      throw new MikeySakkeException(
          Defect.MALFORMED,
          "the key parameters give key type "
              + keyType
              + ", but the CSB ID is a "
              + csbId.type()
              + "'s");
    }
    return readAfterKeyType(in, csbId.type());
  }

  /** Without a header, the octets of its length are the top half of Status, which is zero. */
  private static byte[] withoutElementHeader(byte[] plaintext) {
    int rest = plaintext.length - ELEMENT_HEADER_OCTETS;
    return rest > 0 && Short.toUnsignedInt(Pack.bigEndianToShort(plaintext, 1)) == rest
        ? Arrays.copyOfRange(plaintext, ELEMENT_HEADER_OCTETS, plaintext.length)
        : plaintext;
  }

  /** Some senders stop after the expiry time or the text. What follows the groups is reserved. */
  private static KeyParameters readAfterKeyType(OctetReader in, KeyType type)
      throws MikeySakkeException {
    int status = in.int32("the status") & STATUS_BITS;
    Optional<Instant> activation = readTime(in, "the activation time");
    Optional<Instant> expiry = readTime(in, "the expiry time");
    String text = in.remaining() > 0 ? new String(in.counted16("the text"), UTF_8) : "";
    List<String> groups =
        type.servesGroups() && in.remaining() > 0 ? readGroups(in.counted16(GROUPS)) : List.of();
    return new KeyParameters(type, status, activation, expiry, text, groups);
  }

  private static Optional<Instant> readTime(OctetReader in, String field)
      throws MikeySakkeException {
    long seconds = in.number(TIME_OCTETS, field);
    return seconds == 0 ? Optional.empty() : Optional.of(Instant.ofEpochSecond(seconds));
  }

  private static List<String> readGroups(byte[] list) throws MikeySakkeException {
    OctetReader in = new OctetReader(list, GROUPS);
    int count = list.length == 0 ? 0 : in.u8("its count");
    List<String> groups = new ArrayList<>();
    while (groups.size() < count) {
      in.u8("a group ID"); // Its IEI, to which the standard assigns no number.
      groups.add(
          OctetReader.uri(in.counted16("a group ID"))
              .orElseThrow(
                  () -> new MikeySakkeException(Defect.MALFORMED, "a group ID is not a URI")));
    }
    in.requireEnd("the last one that it counts");
    return groups;
  }

  static byte[] seal(
      KeyParameters parameters,
      KeyParameterContainer container,
      Instant time,
      Secret key,
      KeyId csbId,
      SecureRandom random)
      throws MikeySakkeException {
    byte[] content = write(parameters);
    if (container.elementHeaderInside) {
      content = new OctetWriter().u8(ELEMENT_IEI).counted16(content, SUBJECT).toOctets();
    }
    return ProtectedPayload.seal(
        new ProtectedPayload.Header(container.messageType, time),
        new ProtectedPayload.Form(container.payloadIei, false),
        key,
        csbId,
        content,
        random);
  }

  static byte[] write(KeyParameters parameters) throws MikeySakkeException {
    OctetWriter out = new OctetWriter().u8(parameters.keyType().tag());
    out.octets(Pack.intToBigEndian(parameters.status() & STATUS_BITS));
    out.number(TIME_OCTETS, parameters.activation().map(Instant::getEpochSecond).orElse(0L));
    out.number(TIME_OCTETS, parameters.expiry().map(Instant::getEpochSecond).orElse(0L));
    out.counted16(parameters.text().getBytes(UTF_8), "the text");
    if (parameters.keyType().servesGroups()) {
      out.counted16(writeGroups(parameters.groups()), GROUPS);
    }
    return out.toOctets();
  }

  private static byte[] writeGroups(List<String> groups) throws MikeySakkeException {
    if (groups.size() > MAX_GROUPS) {
      throw new MikeySakkeException(
          Defect.OVERSIZED, "a key can serve " + MAX_GROUPS + " groups, not " + groups.size());
    }
    OctetWriter out = new OctetWriter().u8(groups.size());
    for (String group : groups) {
      out.u8(GROUP_IEI).countedUri(group);
    }
    return out.toOctets();
  }
}
