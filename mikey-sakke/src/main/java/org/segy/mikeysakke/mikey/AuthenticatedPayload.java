package org.segy.mikeysakke.mikey;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.eccsi.EccsiPublicKey;
import org.segy.mikeysakke.eccsi.EccsiSigningKey;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.Uid;
import org.segy.mikeysakke.keys.UidForm;

/**
 * The MCData Authenticated Payload (TS 33.180 8.5.5). The standard gives its fields no numbers, so
 * they are read by their position.
 */
public final class AuthenticatedPayload {
  /** The bit of a message type that marks it as authenticated. */
  public static final int AUTHENTICATED = 0x80;

  private static final String SUBJECT = "the authenticated payload";
  private static final int MIKEY_VERSION = 1;

  /**
   * The numbers to write.
   *
   * @param typeOctet whether the original's type, with {@link #AUTHENTICATED} set, comes first
   * @param algorithm the value that stands for ECCSI; the rest are IEIs
   */
  public record Numbers(
      boolean typeOctet,
      int original,
      int algorithm,
      int signingData,
      int uid,
      int kms,
      int signature) {
    public static final Numbers USUAL = new Numbers(true, 0x71, 1, 0x72, 0x73, 0x74, 0x75);

    public Numbers {
      if (!typeOctet && original == MIKEY_VERSION) {
        throw new IllegalArgumentException(
            "a payload that starts with 1 could pass for an I_MESSAGE, which the same key signs");
      }
    }
  }

  private final byte[] original;
  private final int algorithm;
  private final Uid signer;
  private final String signerKms;
  private final byte[] signed;
  private final byte[] signature;

  private AuthenticatedPayload(byte[] octets, int skipped) throws MikeySakkeException {
    OctetReader in = new OctetReader(octets, SUBJECT);
    in.octets(skipped, "its type");
    original = in.element("the original payload");
    algorithm = in.u8("the algorithm");
    OctetReader signingData = new OctetReader(in.element("the signing data"), "the signing data");
    signature = in.element("the signature");
    in.requireEnd("the signature");
    signingData.u8("the UID");
    signer = Uid.decode(signingData.counted8("the UID"));
    signingData.u8("the KMS URI");
    signerKms =
        OctetReader.uri(signingData.counted8("the KMS URI"))
            .orElseThrow(
                () -> new MikeySakkeException(Defect.MALFORMED, "the KMS URI is not text"));
    signingData.requireEnd("the KMS URI");
    if (original.length == 0 || signature.length != EccsiSigningKey.SIGNATURE_OCTETS) {
      throw new MikeySakkeException(
          Defect.MALFORMED, SUBJECT + " is empty, or its signature is not of ECCSI's length");
    }
    signed = Arrays.copyOf(octets, octets.length - signature.length);
  }

  /** Reads it with a leading type octet or, failing that, without. */
  public static AuthenticatedPayload parse(byte[] octets) throws MikeySakkeException {
    try {
      return new AuthenticatedPayload(octets, 1);
    } catch (MikeySakkeException withType) {
      try {
        return new AuthenticatedPayload(octets, 0);
      } catch (MikeySakkeException without) {
        throw isMarked(octets) ? withType : without;
      }
    }
  }

  /** Whether some MCData message says that it is authenticated, or has the shape. */
  public static boolean isOne(byte[] octets) {
    try {
      return isMarked(octets) || parse(octets).original.length > 0;
    } catch (MikeySakkeException e) {
      return false;
    }
  }

  private static boolean isMarked(byte[] octets) {
    return octets.length > 0 && (octets[0] & AUTHENTICATED) != 0;
  }

  /** Signs a message, which must already be protected if it is to be. */
  public static <E extends Exception> byte[] sign(
      byte[] original, KmsUser user, Numbers numbers, IMessageBuilder.Signer<E> signer)
      throws MikeySakkeException, E {
    byte[] kms = user.kms().uri().getBytes(UTF_8);
    if (kms.length > 0xff) {
      throw new MikeySakkeException(Defect.OVERSIZED, "a signing KMS URI has at most 255 octets");
    }
    OctetWriter signingData = new OctetWriter().u8(numbers.uid).counted8(user.uid().octets());
    signingData.u8(numbers.kms).counted8(kms);
    OctetWriter out = new OctetWriter();
    if (numbers.typeOctet) {
      out.u8(Byte.toUnsignedInt(original[0]) | AUTHENTICATED);
    }
    out.u8(numbers.original).counted16(original, "the original payload").u8(numbers.algorithm);
    out.u8(numbers.signingData).counted16(signingData.toOctets(), "the signing data");
    out.u8(numbers.signature).u16(EccsiSigningKey.SIGNATURE_OCTETS);
    return out.octets(signer.sign(out.toOctets())).toOctets();
  }

  /** Trust it only if it {@link #verifies}. */
  public byte[] original() {
    return original.clone();
  }

  public int algorithm() {
    return algorithm;
  }

  /** The caller must check that this is the UID of the sender whom the message names. */
  public Uid signer() {
    return signer;
  }

  public String signerKms() {
    return signerKms;
  }

  /** Whether the holder of the {@link #signer} UID under a KMS signed it. */
  public boolean verifies(EccsiPublicKey kms, UidForm form) {
    try {
      kms.verify(form.identity(signer), signed, signature);
      return true;
    } catch (MikeySakkeException e) {
      return false;
    }
  }
}
