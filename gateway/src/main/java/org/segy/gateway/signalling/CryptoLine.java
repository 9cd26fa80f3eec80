package org.segy.gateway.signalling;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.segy.mikeysakke.Secret;

/** An {@code a=crypto} attribute (RFC 4568): the key that its author sends with. */
public final class CryptoLine {
  private static final int MAX_MKI_OCTETS = 16;

  // One key, and no session parameter but the window hint: the rest weaken or change SRTP.
  private static final Pattern FORM =
      Pattern.compile(
          "(\\d{1,9})\\s+(\\w+)\\s+inline:([A-Za-z0-9+/]+={0,2})"
              + "(?:\\|(?:2\\^)?\\d+)?(?:\\|(\\d{1,38}):(\\d{1,3}))?(?:\\s+WSH=\\d+)?");

  private final int tag;
  private final String suite;
  private final String inline;
  private final String mki;

  private CryptoLine(int tag, String suite, String inline, String mki) {
    this.tag = tag;
    this.suite = suite;
    this.inline = inline;
    this.mki = mki;
  }

  public static CryptoLine of(int tag, String suite, Secret keyAndSalt) {
    return new CryptoLine(tag, suite, keyAndSalt.expose(Base64.getEncoder()::encodeToString), "");
  }

  /** Empty for a line that cannot be honoured: the offer may have another that can. */
  static Optional<CryptoLine> parse(String value) {
    Matcher line = FORM.matcher(value);
    if (!line.matches()) {
      return Optional.empty();
    }
    try {
      Arrays.fill(Base64.getDecoder().decode(line.group(3)), (byte) 0);
      String mki = line.group(4) == null ? "" : mkiInHex(line.group(4), line.group(5));
      return Optional.of(
          new CryptoLine(Integer.parseInt(line.group(1)), line.group(2), line.group(3), mki));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  private static String mkiInHex(String decimal, String length) {
    int octets = Integer.parseInt(length);
    String hex = new BigInteger(decimal).toString(16);
    if (octets > MAX_MKI_OCTETS || hex.length() > 2 * octets) {
      throw new IllegalArgumentException("the MKI does not fit its length");
    }
    return "0".repeat(2 * octets - hex.length()) + hex;
  }

  public int tag() {
    return tag;
  }

  public String suite() {
    return suite;
  }

  /** The master key followed by the master salt. */
  public Secret keyAndSalt() {
    return Secret.takeFrom(Base64.getDecoder().decode(inline));
  }

  /** What ends each packet; empty if the line declares no MKI. */
  public byte[] mki() {
    return HexFormat.of().parseHex(mki);
  }

  String encode() {
    String key = tag + " " + suite + " inline:" + inline;
    return mki.isEmpty() ? key : key + "|" + new BigInteger(mki, 16) + ":" + mki.length() / 2;
  }

  @Override
  public String toString() {
    return "CryptoLine[" + tag + " " + suite + "]";
  }
}
