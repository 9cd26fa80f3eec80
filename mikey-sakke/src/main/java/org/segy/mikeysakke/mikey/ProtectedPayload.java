package org.segy.mikeysakke.mikey;

import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyDerivation;
import org.segy.mikeysakke.keys.KeyId;

/** The MCData Protected Payload (TS 33.180 8.5.4), which also carries key parameters. */
public final class ProtectedPayload {
  /** The bit of a message type that marks it as protected. */
  public static final int PROTECTED = 0x40;

  private static final String SUBJECT = "the protected payload";
  private static final int DATE_OCTETS = 5;
  private static final int START_OCTETS = 12;
  // The text cites RFC 5116, whose nonce has 12 octets, but equipment feeds all 16 to GCM. It gives
  // DP_AES_256_GCM an IV of 32 octets, but the field has no room for that.
  private static final int IV_OCTETS = 16;
  private static final int TAG_OCTETS = 16;

  /** The size of a payload that holds nothing. */
  static final int OVERHEAD = Form.USUAL.headerOctets() + TAG_OCTETS;

  /** The cipher suites, in the order of their numbers. The length of the DPPK selects one. */
  public enum Algorithm {
    DP_AES_128_GCM(16),
    DP_AES_256_GCM(32);

    private final int keyOctets;

    Algorithm(int keyOctets) {
      this.keyOctets = keyOctets;
    }

    private int number() {
      return keyOctets / 16;
    }

    private static Algorithm numbered(int number) throws MikeySakkeException {
      return Arrays.stream(values())
          .filter(algorithm -> algorithm.number() == number)
          .findFirst()
          .orElseThrow(
              () ->
                  new MikeySakkeException(
                      Defect.UNSUPPORTED, SUBJECT + " uses the unknown algorithm " + number));
    }
  }

  /**
   * What a payload says of itself, in clear but authenticated.
   *
   * @param messageType with the {@link #PROTECTED} bit already set
   * @param payloadId shared by the parts of a payload that has been split
   * @param sequence which of those parts this is, from 0 to 255
   */
  public record Header(int messageType, Instant time, int payloadId, int sequence) {
    /** For a payload that is not split. */
    public Header(int messageType, Instant time) {
      this(messageType, time, 0, 0);
    }
  }

  /**
   * What the standard leaves to the sender.
   *
   * @param payloadIei the octet before the ciphertext's length
   * @param signallingAlgorithm whether that optional octet is present
   */
  public record Form(int payloadIei, boolean signallingAlgorithm) {
    public static final Form USUAL = new Form(0x78, false);

    /** The octets before the ciphertext. The last two are its length. */
    public int headerOctets() {
      return START_OCTETS + (signallingAlgorithm ? 1 : 0) + IV_OCTETS + Integer.BYTES + 3;
    }
  }

  private final Header header;
  private final Form form;
  private final Algorithm algorithm;
  private final byte[] associated;
  private final byte[] iv;
  private final KeyId dppkId;
  private final byte[] ciphertext;
  private final Optional<byte[]> keyMessage;

  private ProtectedPayload(byte[] octets, boolean signallingAlgorithm) throws MikeySakkeException {
    OctetReader in = new OctetReader(octets, SUBJECT);
    header =
        new Header(
            in.u8("its header"),
            Instant.ofEpochSecond(in.number(DATE_OCTETS, "its header")),
            in.int32("its header"),
            in.u8("its header"));
    algorithm = Algorithm.numbered(in.u8("its header"));
    if (signallingAlgorithm) {
      Algorithm.numbered(in.u8("its header"));
    }
    iv = in.octets(IV_OCTETS, "the IV");
    dppkId = new KeyId(in.int32("the DPPK-ID"));
    associated = Arrays.copyOf(octets, octets.length - in.remaining());
    form = new Form(in.u8("the payload IEI"), signallingAlgorithm);
    ciphertext = in.counted16("the ciphertext");
    keyMessage = in.remaining() == 0 ? Optional.empty() : Optional.of(in.element("the I_MESSAGE"));
    in.requireEnd("the ciphertext and an I_MESSAGE");
    if (ciphertext.length < TAG_OCTETS) {
      throw new MikeySakkeException(Defect.TRUNCATED, SUBJECT + " is too short to hold its tag");
    }
  }

  /** The first of the {@link #readings}. */
  public static ProtectedPayload parse(byte[] octets) throws MikeySakkeException {
    return readings(octets).get(0);
  }

  /**
   * Nothing flags the optional signalling algorithm octet, so only the lengths give it away. For a
   * few sizes they fit with and without it; then there are two readings, and the tag decides.
   */
  public static List<ProtectedPayload> readings(byte[] octets) throws MikeySakkeException {
    List<ProtectedPayload> readings = new ArrayList<>();
    List<MikeySakkeException> faults = new ArrayList<>();
    for (boolean signallingAlgorithm : new boolean[] {false, true}) {
      try {
        readings.add(new ProtectedPayload(octets, signallingAlgorithm));
      } catch (MikeySakkeException fault) {
        faults.add(fault);
      }
    }
    if (readings.isEmpty()) {
      throw faults.get(0);
    }
    return List.copyOf(readings);
  }

  /**
   * Encrypts under a fresh IV.
   *
   * @param dppk the GMK, PCK, CSK or SPK itself, of 128 or 256 bits
   */
  public static byte[] seal(
      Header header, Form form, Secret dppk, KeyId dppkId, byte[] plaintext, SecureRandom random)
      throws MikeySakkeException {
    int algorithm =
        (dppk.length() == Algorithm.DP_AES_256_GCM.keyOctets
                ? Algorithm.DP_AES_256_GCM
                : Algorithm.DP_AES_128_GCM)
            .number();
    byte[] iv = new byte[IV_OCTETS];
    random.nextBytes(iv);
    OctetWriter out = new OctetWriter().u8(header.messageType);
    out.number(DATE_OCTETS, header.time.getEpochSecond());
    out.number(Integer.BYTES, Integer.toUnsignedLong(header.payloadId));
    out.u8(header.sequence).u8(algorithm);
    if (form.signallingAlgorithm) {
      out.u8(algorithm);
    }
    out.octets(iv).octets(dppkId.octets());
    byte[] ciphertext = gcm(Cipher.ENCRYPT_MODE, dppk, dppkId, iv, out.toOctets(), plaintext);
    return out.u8(form.payloadIei).counted16(ciphertext, SUBJECT).toOctets();
  }

  /** Appends the I_MESSAGE that carries the PCK. The standard assigns it no IEI. */
  public static byte[] attach(byte[] sealed, int iei, byte[] keyMessage)
      throws MikeySakkeException {
    return new OctetWriter()
        .octets(sealed)
        .u8(iei)
        .counted16(keyMessage, "the I_MESSAGE")
        .toOctets();
  }

  public Header header() {
    return header;
  }

  public Form form() {
    return form;
  }

  public Algorithm algorithm() {
    return algorithm;
  }

  /** Which key opens it. Within an I_MESSAGE this is the CSB ID. */
  public KeyId dppkId() {
    return dppkId;
  }

  public int plaintextOctets() {
    return ciphertext.length - TAG_OCTETS;
  }

  /** The attached I_MESSAGE. The tag does not cover it. */
  public Optional<byte[]> keyMessage() {
    return keyMessage.map(byte[]::clone);
  }

  /** Checks the tag, and gives the plaintext. */
  public byte[] open(Secret dppk) throws MikeySakkeException {
    if (dppk.length() != algorithm.keyOctets) {
      throw new MikeySakkeException(
          Defect.UNSUPPORTED,
          "%s uses %s, but its key has %d bits"
              .formatted(SUBJECT, algorithm, dppk.length() * Byte.SIZE));
    }
    try {
      return gcm(Cipher.DECRYPT_MODE, dppk, dppkId, iv, associated, ciphertext);
    } catch (MikeySakkeException badTag) {
      if (!form.signallingAlgorithm) {
        throw badTag;
      }
      // The standard does not say whether the optional octet is authenticated.
      OctetWriter without = new OctetWriter().octets(Arrays.copyOf(associated, START_OCTETS));
      without.octets(iv).octets(dppkId.octets());
      return gcm(Cipher.DECRYPT_MODE, dppk, dppkId, iv, without.toOctets(), ciphertext);
    }
  }

  private static byte[] gcm(int mode, Secret dppk, KeyId id, byte[] iv, byte[] aad, byte[] input)
      throws MikeySakkeException {
    try (Secret dpck = KeyDerivation.dpck(dppk, id)) {
      Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
      SecretKeySpec key = dpck.expose(octets -> new SecretKeySpec(octets, "AES"));
      cipher.init(mode, key, new GCMParameterSpec(TAG_OCTETS * Byte.SIZE, iv));
      cipher.updateAAD(aad);
      return cipher.doFinal(input);
    } catch (AEADBadTagException e) {
      throw new MikeySakkeException(Defect.BAD_TAG, SUBJECT + " fails its authentication tag");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM is unavailable", e);
    }
  }
}
