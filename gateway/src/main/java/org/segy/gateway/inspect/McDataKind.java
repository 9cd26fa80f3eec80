package org.segy.gateway.inspect;

import java.util.List;
import java.util.Optional;
import org.segy.gateway.keys.MessageText;
import org.segy.gateway.mcdata.wire.MessageType;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.mikey.AuthenticatedMonp;
import org.segy.mikeysakke.mikey.AuthenticatedPayload;

/** One binary part of an MCData message, an EAR, or an authenticated MONP message. */
final class McDataKind implements Kind {
  private static final int MIKEY_VERSION = 1;
  private static final int ALGORITHM_OFFSET = 11;

  @Override
  public List<Report> inspect(byte[] input, Evidence evidence) {
    return decoded(input)
        .filter(octets -> isMcData(octets) || isDamagedSignature(octets))
        .or(() -> Optional.of(input).filter(McDataKind::isMcData))
        .map(octets -> PayloadInspection.of(octets, evidence))
        .orElse(List.of());
  }

  /** Empty if the input is not one message in hex or base64. */
  private static Optional<byte[]> decoded(byte[] input) {
    try {
      return Optional.of(MessageText.readOne(input));
    } catch (MikeySakkeException e) {
      return Optional.empty();
    }
  }

  private static boolean isMcData(byte[] octets) {
    if (octets.length < 2 || octets.length > MessageText.MAX_OCTETS) {
      return false;
    } else if (isSigned(octets) || AuthenticatedMonp.find(octets).isPresent()) {
      return true;
    } else if (MessageType.of(octets[0]).isEmpty() || octets[0] < 0) {
      return false;
    } else if (MessageType.isProtected(octets)) {
      // Text can start with the same octet, but has no algorithm number further on.
      return octets.length > ALGORITHM_OFFSET
          && (octets[ALGORITHM_OFFSET] == 1 || octets[ALGORITHM_OFFSET] == 2);
    }
    // SDS signalling starts as MIKEY does, but goes on with the top octet of a time.
    return octets[0] != MIKEY_VERSION || octets[1] == 0;
  }

  private static boolean isSigned(byte[] octets) {
    try {
      AuthenticatedPayload.parse(octets);
      return true;
    } catch (MikeySakkeException e) {
      return false;
    }
  }

  private static boolean isDamagedSignature(byte[] octets) {
    return AuthenticatedPayload.isOne(octets) && MessageType.of(octets[0]).isPresent();
  }
}
