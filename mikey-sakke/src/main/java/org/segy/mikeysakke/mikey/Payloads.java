package org.segy.mikeysakke.mikey;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.Uid;

/** The payloads between HDR and the end of an I_MESSAGE, read in whatever order they come. */
final class Payloads {
  private static final String IDR = "an IDR payload";
  private static final String EXT = "an extension";

  final Slot<Instant> time = new Slot<>("timestamp");
  final Slot<byte[]> rand = new Slot<>("RAND");
  final Slot<Party> initiator = new Slot<>("initiator (IDRi)");
  final Slot<Party> responder = new Slot<>("responder (IDRr)");
  final Slot<String> initiatorKms = new Slot<>("initiator's KMS (IDRkmsi)");
  final Slot<String> responderKms = new Slot<>("responder's KMS (IDRkmsr)");
  final Slot<byte[]> sakke = new Slot<>("SAKKE payload");
  final Slot<byte[]> sakkeToSelf = new Slot<>("SAKKE-to-self extension");
  final Slot<byte[]> keyParameters = new Slot<>("key parameters extension");
  final Map<Integer, SecurityPolicy> policies = new HashMap<>();
  final List<Integer> otherExtensions = new ArrayList<>();

  /** A value that may come only once: with two, we and the next reader might pick differently. */
  static final class Slot<T> {
    private final String name;
    private @Nullable T value;

    private Slot(String name) {
      this.name = name;
    }

    private void fill(T first) throws MikeySakkeException {
      if (value != null) {
        throw malformed("the message has more than one " + name);
      }
      value = first;
    }

    Optional<T> optional() {
      return Optional.ofNullable(value);
    }

    T required() throws MikeySakkeException {
      return optional().orElseThrow(() -> malformed("the message has no " + name));
    }
  }

  private Payloads() {}

  static Payloads read(OctetReader in, int firstType) throws MikeySakkeException {
    Payloads payloads = new Payloads();
    int type = firstType;
    while (type != Wire.SIGN) {
      if (type == Wire.LAST) {
        throw malformed("the message has no signature");
      }
      int next = in.u8("the start of a payload");
      payloads.readPayload(type, in);
      type = next;
    }
    readSignature(in);
    return payloads;
  }

  private void readPayload(int type, OctetReader in) throws MikeySakkeException {
    switch (type) {
      case Wire.T -> time.fill(Timestamp.read(in));
      case Wire.RAND -> rand.fill(readRand(in));
      case Wire.IDR -> readIdentity(in);
      case Wire.SP -> readPolicy(in);
      case Wire.SAKKE -> sakke.fill(readSakke(in));
      case Wire.EXT -> readExtension(in);
      // MIKEY payloads have no common length field, so an unknown one cannot be skipped.
      default -> throw unsupported("payload type " + type + " has no place in an I_MESSAGE");
    }
  }

  private static byte[] readRand(OctetReader in) throws MikeySakkeException {
    byte[] value = in.counted8("the RAND");
    if (value.length == 0) {
      throw malformed("the RAND is empty");
    }
    return value;
  }

  private void readIdentity(OctetReader in) throws MikeySakkeException {
    int role = in.u8(IDR);
    in.u8(IDR); // The ID type. Senders label the same URI or UID in different ways.
    byte[] id = in.counted16(IDR);
    switch (role) {
      case Wire.ROLE_INITIATOR -> initiator.fill(namedParty(id, initiator.name));
      case Wire.ROLE_RESPONDER -> responder.fill(namedParty(id, responder.name));
      case Wire.ROLE_INITIATOR_UID, Wire.ROLE_PRIVATE_INITIATOR_UID ->
          initiator.fill(new Party.Hidden(Uid.decode(id)));
      case Wire.ROLE_RESPONDER_UID, Wire.ROLE_PRIVATE_RESPONDER_UID ->
          responder.fill(new Party.Hidden(Uid.decode(id)));
      case Wire.ROLE_INITIATOR_KMS -> initiatorKms.fill(kmsUri(id, initiatorKms.name));
      case Wire.ROLE_RESPONDER_KMS -> responderKms.fill(kmsUri(id, responderKms.name));
      default -> {} // The other roles of RFC 6043 6.6 have no bearing on the key.
    }
  }

  /** Old Streamwide puts a raw UID where the URI belongs. A hash is all but never clean text. */
  private static Party namedParty(byte[] id, String name) throws MikeySakkeException {
    return id.length == Uid.OCTETS && OctetReader.uri(id).isEmpty()
        ? new Party.Hidden(Uid.decode(id))
        : new Party.Named(uri(id, name));
  }

  /** Old Streamwide sends the zero that ends a C string. */
  private static String kmsUri(byte[] id, String name) throws MikeySakkeException {
    boolean terminated = id.length > 0 && id[id.length - 1] == 0;
    return uri(terminated ? Arrays.copyOf(id, id.length - 1) : id, name);
  }

  private static String uri(byte[] id, String name) throws MikeySakkeException {
    return OctetReader.uri(id).orElseThrow(() -> malformed("the " + name + " is not a URI"));
  }

  private void readPolicy(OctetReader in) throws MikeySakkeException {
    SecurityPolicy policy = SecurityPolicy.read(in);
    if (policies.putIfAbsent(policy.number(), policy) != null) {
      throw malformed("the message has more than one security policy " + policy.number());
    }
  }

  private static byte[] readSakke(OctetReader in) throws MikeySakkeException {
    String field = "the SAKKE payload";
    int parameterSet = in.u8(field);
    int scheme = in.u8(field);
    if (parameterSet != Wire.SAKKE_PARAMETER_SET) {
      throw unsupported("the SAKKE parameter set is " + parameterSet + ", not 1");
    } else if (scheme != Wire.SAKKE_SCHEME_UID) {
      throw unsupported("the SAKKE ID scheme is " + scheme + ", not 2 (the 3GPP hashed UID)");
    }
    byte[] data = in.counted16(field);
    // Data that is one octet short may have lost a leading zero, which is for a quirk to judge.
    if (data.length != Wire.SAKKE_DATA_OCTETS && data.length != Wire.SAKKE_DATA_OCTETS - 1) {
      throw malformed(
          "the SAKKE data has " + data.length + " octets, not " + Wire.SAKKE_DATA_OCTETS);
    }
    return data;
  }

  private void readExtension(OctetReader in) throws MikeySakkeException {
    int type = in.u8(EXT);
    byte[] data = in.counted16(EXT);
    switch (type) {
      case Wire.EXT_KEY_PARAMETERS -> keyParameters.fill(data);
      case Wire.EXT_SAKKE_TO_SELF -> {
        OctetReader inner = new OctetReader(data, "the " + sakkeToSelf.name);
        inner.u8("the start of a payload");
        sakkeToSelf.fill(readSakke(inner));
        inner.requireEnd("its SAKKE payload");
      }
      default -> otherExtensions.add(type);
    }
  }

  private static void readSignature(OctetReader in) throws MikeySakkeException {
    String field = "the signature";
    int header = in.u16(field);
    int type = header >>> Wire.SIGN_LENGTH_BITS;
    int length = header & ((1 << Wire.SIGN_LENGTH_BITS) - 1);
    if (type != Wire.SIGN_ECCSI) {
      throw unsupported("the signature is of type " + type + ", not 2 (ECCSI)");
    } else if (length != Wire.SIGNATURE_OCTETS) {
      throw malformed("the signature has " + length + " octets, not " + Wire.SIGNATURE_OCTETS);
    }
    in.octets(length, field);
    in.requireEnd(field);
  }

  private static MikeySakkeException malformed(String detail) {
    return new MikeySakkeException(Defect.MALFORMED, detail);
  }

  private static MikeySakkeException unsupported(String detail) {
    return new MikeySakkeException(Defect.UNSUPPORTED, detail);
  }
}
