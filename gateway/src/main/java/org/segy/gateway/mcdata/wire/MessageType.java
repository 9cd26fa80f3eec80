package org.segy.gateway.mcdata.wire;

import static org.segy.gateway.mcdata.wire.Information.APPLICATION;
import static org.segy.gateway.mcdata.wire.Information.APPLICATION_METADATA;
import static org.segy.gateway.mcdata.wire.Information.EXTENDED_APPLICATION;
import static org.segy.gateway.mcdata.wire.Information.FD_DISPOSITION;
import static org.segy.gateway.mcdata.wire.Information.IN_REPLY_TO;
import static org.segy.gateway.mcdata.wire.Information.LOCATION;
import static org.segy.gateway.mcdata.wire.Information.MANDATORY_DOWNLOAD;
import static org.segy.gateway.mcdata.wire.Information.METADATA;
import static org.segy.gateway.mcdata.wire.Information.PAYLOAD;
import static org.segy.gateway.mcdata.wire.Information.SDS_DISPOSITION;
import static org.segy.gateway.mcdata.wire.Information.SENDER;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.segy.mikeysakke.mikey.ProtectedPayload;

/** The messages that the gateway reads, each with its optional elements in the order of sending. */
public enum MessageType {
  SDS_SIGNALLING_PAYLOAD(
      1,
      IN_REPLY_TO,
      APPLICATION,
      SDS_DISPOSITION,
      EXTENDED_APPLICATION,
      LOCATION,
      SENDER,
      APPLICATION_METADATA),
  FD_SIGNALLING_PAYLOAD(
      2,
      IN_REPLY_TO,
      APPLICATION,
      FD_DISPOSITION,
      MANDATORY_DOWNLOAD,
      PAYLOAD,
      METADATA,
      EXTENDED_APPLICATION,
      LOCATION,
      SENDER,
      APPLICATION_METADATA),
  DATA_PAYLOAD(3),
  SDS_NOTIFICATION(5, APPLICATION, EXTENDED_APPLICATION, SENDER),
  FD_NOTIFICATION(6, APPLICATION, EXTENDED_APPLICATION, SENDER);

  private static final int WITHOUT_FLAGS = 0x3f;

  private final int number;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<Information> elements;

  MessageType(int number, Information... elements) {
    this.number = number;
    this.elements = List.of(elements);
  }

  /** The type in a message's first octet, whether or not it is protected or authenticated. */
  public static Optional<MessageType> of(int firstOctet) {
    return Arrays.stream(values())
        .filter(type -> type.number == (firstOctet & WITHOUT_FLAGS))
        .findFirst();
  }

  /** Whether a message says that it is a protected payload. */
  public static boolean isProtected(byte[] message) {
    return message.length > 0
        && (message[0] & ProtectedPayload.PROTECTED) != 0
        && message[0] != PAYLOAD.iei;
  }

  public int number() {
    return number;
  }

  /** The first octet of the protected payload that holds such a message. */
  public int whenProtected() {
    return number | ProtectedPayload.PROTECTED;
  }

  public boolean isNotification() {
    return this == SDS_NOTIFICATION || this == FD_NOTIFICATION;
  }

  List<Information> elements() {
    return elements;
  }

  /** As the standard writes it. */
  @Override
  public String toString() {
    return name().replace('_', ' ');
  }
}
