package org.segy.mikeysakke.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.regex.Pattern;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.util.BigIntegers;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;

/** The hash that stands for one URI under one KMS in one key period (TS 33.180 F.2.1). */
public final class Uid {
  public static final int OCTETS = 32;

  private static final int FC = 0x00;
  private static final Pattern HEX = Pattern.compile("[0-9A-Fa-f]{64}");
  private static final Pattern BASE64 = Pattern.compile("[A-Za-z0-9+/]{43}=?");

  private final byte[] octets;

  private Uid(byte[] octets) {
    this.octets = octets;
  }

  /** Both URIs are hashed exactly as given: they must not be normalised. */
  public static Uid of(String uri, String kmsUri, KeyPeriod period, long periodNumber) {
    if (periodNumber < 0) {
      throw new IllegalArgumentException("negative key period number " + periodNumber);
    }
    byte[] input =
        KeyDerivation.input(
            FC,
            "MIKEY-SAKKE-UID".getBytes(UTF_8),
            uri.getBytes(UTF_8),
            kmsUri.getBytes(UTF_8),
            fewestOctets(period.seconds()),
            fewestOctets(period.offset()),
            fewestOctets(periodNumber));
    Digest sha256 = new SHA256Digest();
    sha256.update(input, 0, input.length);
    byte[] hash = new byte[OCTETS];
    sha256.doFinal(hash, 0);
    return new Uid(hash);
  }

  /** Reads a UID in any {@link UidForm}. Their lengths tell them apart. */
  public static Uid decode(byte[] encoded) throws MikeySakkeException {
    if (encoded.length == OCTETS) {
      return new Uid(encoded.clone());
    }
    String text = new String(encoded, UTF_8);
    if (HEX.matcher(text).matches()) {
      return new Uid(HexFormat.of().parseHex(text));
    } else if (BASE64.matcher(text).matches()) {
      return new Uid(Base64.getDecoder().decode(text));
    }
    throw new MikeySakkeException(
        Defect.MALFORMED, "a UID is 32 octets, raw or as hex or base64, not " + encoded.length);
  }

  private static byte[] fewestOctets(long value) {
    return BigIntegers.asUnsignedByteArray(BigInteger.valueOf(value));
  }

  public byte[] octets() {
    return octets.clone();
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Uid uid && Arrays.equals(octets, uid.octets);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(octets);
  }

  /** Lower-case hex. */
  @Override
  public String toString() {
    return HexFormat.of().formatHex(octets);
  }
}
