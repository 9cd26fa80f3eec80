package org.segy.mikeysakke.mikey;

import java.util.Arrays;
import java.util.Optional;
import org.bouncycastle.util.Pack;
import org.segy.mikeysakke.MikeySakkeException;

/**
 * An off-network message with a signed {@link Ear} after it (TS 33.180 9.6.5.3). The signature
 * covers the EAR alone.
 */
public final class AuthenticatedMonp {
  private static final int ELEMENT_HEADER = 3;

  private final byte[] message;
  private final int iei;
  private final byte[] signedEar;

  private AuthenticatedMonp(byte[] octets, int at) {
    message = Arrays.copyOf(octets, at);
    iei = Byte.toUnsignedInt(octets[at]);
    signedEar = Arrays.copyOfRange(octets, at + ELEMENT_HEADER, octets.length);
  }

  /**
   * Finds the element that runs to the end and holds an EAR, so that no MONP message need be
   * understood. Empty if there is none.
   */
  public static Optional<AuthenticatedMonp> find(byte[] octets) {
    int first = Math.max(1, octets.length - ELEMENT_HEADER - 0xffff);
    for (int at = first; at + ELEMENT_HEADER < octets.length; at++) {
      int length = Short.toUnsignedInt(Pack.bigEndianToShort(octets, at + 1));
      if (at + ELEMENT_HEADER + length == octets.length) {
        AuthenticatedMonp found = new AuthenticatedMonp(octets, at);
        if (holdsEar(found.signedEar)) {
          return Optional.of(found);
        }
      }
    }
    return Optional.empty();
  }

  public static byte[] join(byte[] message, int iei, byte[] signedEar) throws MikeySakkeException {
    return new OctetWriter().octets(message).u8(iei).counted16(signedEar, "the EAR").toOctets();
  }

  /** The MONP message as it was before the EAR was attached. */
  public byte[] message() {
    return message.clone();
  }

  public int iei() {
    return iei;
  }

  /** An {@link AuthenticatedPayload}. */
  public byte[] signedEar() {
    return signedEar.clone();
  }

  private static boolean holdsEar(byte[] octets) {
    try {
      Ear.parse(AuthenticatedPayload.parse(octets).original());
      return true;
    } catch (MikeySakkeException e) {
      return false;
    }
  }
}
