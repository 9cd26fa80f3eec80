package org.segy.lab.mcdata;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.eccsi.EccsiSigningKey;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeySet;

/**
 * MCData's binary formats, written out by hand on the JDK's own ciphers, so that the simulators
 * share no codec with the gateway. Octets are strings of hex.
 */
public final class Wire {
  public static final String SDS = "01";
  public static final String FD = "02";
  public static final String SDS_NOTIFICATION = "05";
  public static final String FD_NOTIFICATION = "06";

  private static final HexFormat HEX = HexFormat.of();
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final String CONVERSATION = "11111111111141118111111111111111";
  private static final int FILE_PART = 60_000;

  private Wire() {}

  public static String hex(String text) {
    return HEX.formatHex(text.getBytes(UTF_8));
  }

  public static String text(String hex) {
    return new String(HEX.parseHex(hex), UTF_8);
  }

  /** A TLV-E element. */
  public static String element(String iei, String value) {
    return iei + "%04x".formatted(value.length() / 2) + value;
  }

  public static String time(Instant time) {
    return "%010x".formatted(time.getEpochSecond());
  }

  /** The fixed part of a signalling message that is sent now, with a new message ID. */
  public static String signalling(String type) {
    return type
        + time(Instant.now())
        + CONVERSATION
        + UUID.randomUUID().toString().replace("-", "");
  }

  /** The conversation ID and message ID of an SDS or FD signalling payload. */
  public static String ids(String signalling) {
    return signalling.substring(12, 76);
  }

  public static String notification(String type, int disposition, String original) {
    return type + "%02x".formatted(disposition) + time(Instant.now()) + ids(original);
  }

  /** A DATA PAYLOAD with one text. */
  public static String textPayload(String text) {
    return "0301" + element("78", "01" + hex(text));
  }

  public static String seal(String type, TransportedKey key, String plaintext) {
    return seal(type, key, 0, 0, "", plaintext);
  }

  /**
   * A protected payload.
   *
   * @param optional the signalling algorithm octet, or nothing
   */
  public static String seal(
      String type,
      TransportedKey key,
      int payloadId,
      int sequence,
      String optional,
      String plaintext) {
    byte[] iv = new byte[16];
    RANDOM.nextBytes(iv);
    String header =
        type
            + time(Instant.now())
            + "%08x%02x01".formatted(payloadId, sequence)
            + optional
            + HEX.formatHex(iv)
            + key.id();
    return header + element("78", gcm(Cipher.ENCRYPT_MODE, key, header, plaintext));
  }

  /** A protected payload taken apart. */
  public record Sealed(String header, String iei, String ciphertext, String rest) {
    public static Sealed of(String octets, boolean signallingAlgorithm) {
      int at = signallingAlgorithm ? 66 : 64;
      int end = at + 6 + 2 * Integer.parseInt(octets.substring(at + 2, at + 6), 16);
      return new Sealed(
          octets.substring(0, at),
          octets.substring(at, at + 2),
          octets.substring(at + 6, end),
          octets.substring(end));
    }

    public String payloadId() {
      return header.substring(12, 20);
    }

    public int sequence() {
      return Integer.parseInt(header.substring(20, 22), 16);
    }

    public String keyId() {
      return header.substring(header.length() - 8);
    }

    public String open(TransportedKey key) {
      return gcm(Cipher.DECRYPT_MODE, key, header, ciphertext);
    }
  }

  /** A file as a run of protected payloads. */
  public static List<String> sealFile(TransportedKey key, byte[] content) {
    byte[] plaintext =
        ByteBuffer.allocate(8 + content.length).putLong(content.length).put(content).array();
    List<String> parts = new ArrayList<>();
    for (int at = 0; at < plaintext.length; at += FILE_PART) {
      parts.add(
          seal(
              "42",
              key,
              0x5eed,
              parts.size(),
              "",
              HEX.formatHex(plaintext, at, Math.min(plaintext.length, at + FILE_PART))));
    }
    return parts;
  }

  public static byte[] openFile(TransportedKey key, byte[] file, boolean signallingAlgorithm) {
    StringBuilder plaintext = new StringBuilder();
    String rest = HEX.formatHex(file);
    for (int sequence = 0; !rest.isEmpty(); sequence++) {
      Sealed part = Sealed.of(rest, signallingAlgorithm);
      if (part.sequence() != sequence || !part.header().startsWith("42")) {
        throw new IllegalArgumentException("part " + sequence + " of the file is out of place");
      }
      plaintext.append(part.open(key));
      rest = part.rest();
    }
    if (Long.parseLong(plaintext.substring(0, 16), 16) != plaintext.length() / 2 - 8) {
      throw new IllegalArgumentException("the file does not have the length that it states");
    }
    return HEX.parseHex(plaintext.substring(16));
  }

  /** An authenticated payload, with the usual numbers. */
  public static String sign(KeySet signer, String original) {
    String kms = hex(signer.user().kms().uri());
    String signed =
        "%02x".formatted(Integer.parseInt(original.substring(0, 2), 16) | 0x80)
            + element("71", original)
            + "01"
            + element(
                "72", "7320" + signer.user().uid() + "74%02x".formatted(kms.length() / 2) + kms)
            + "750081";
    return signed + HEX.formatHex(signer.signingKey().sign(HEX.parseHex(signed), RANDOM));
  }

  /** The original of an authenticated payload, if the user under that KMS signed it. */
  public static String verify(String octets, KmsUser signer) throws MikeySakkeException {
    int signature = octets.length() - 2 * EccsiSigningKey.SIGNATURE_OCTETS;
    int end = 8 + 2 * Integer.parseInt(octets.substring(4, 8), 16);
    signer
        .kms()
        .authenticationKey()
        .verify(
            signer.uid().octets(),
            HEX.parseHex(octets, 0, signature),
            HEX.parseHex(octets.substring(signature)));
    if (!octets.startsWith(signer.uid().toString(), end + 12)) {
      throw new MikeySakkeException(Defect.BAD_SIGNATURE, "the signing UID is another's");
    }
    return octets.substring(8, end);
  }

  private static String gcm(int mode, TransportedKey key, String header, String input) {
    int id = header.length() - 8;
    try {
      Mac hmac = Mac.getInstance("HmacSHA256");
      hmac.init(
          key.key()
              .<SecretKeySpec, RuntimeException>expose(
                  octets -> new SecretKeySpec(octets, "HmacSHA256")));
      byte[] dpck = hmac.doFinal(HEX.parseHex("53" + header.substring(id) + "0004"));
      Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
      cipher.init(
          mode,
          new SecretKeySpec(dpck, 16, 16, "AES"),
          new GCMParameterSpec(128, HEX.parseHex(header, id - 32, id)));
      cipher.updateAAD(HEX.parseHex(header));
      return HEX.formatHex(cipher.doFinal(HEX.parseHex(input)));
    } catch (GeneralSecurityException e) {
      throw new IllegalArgumentException("the payload does not open", e);
    }
  }
}
