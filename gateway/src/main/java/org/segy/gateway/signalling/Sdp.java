package org.segy.gateway.signalling;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.InetAddress;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.policy.RefusedException;

/**
 * A session description (RFC 8866), reduced to what the gateway acts on. Since nothing else is
 * kept, a description that is written can reveal nothing else of one that was read.
 */
public final class Sdp {
  public static final String MEDIA_TYPE = "application/sdp";

  private final List<MediaSection> sections;
  private final Optional<byte[]> keyMessage;

  /** The key message is the I_MESSAGE of {@code a=key-mgmt:mikey} (RFC 4567). */
  public Sdp(List<MediaSection> sections, Optional<byte[]> keyMessage) {
    this.sections = List.copyOf(sections);
    this.keyMessage = keyMessage.map(byte[]::clone);
  }

  public static Sdp parse(Body body) throws RefusedException {
    return SdpReader.read(new String(body.octets(), UTF_8));
  }

  /** The SDP among the parts of a message. */
  public static Optional<Sdp> find(List<Body> parts) throws RefusedException {
    Optional<Body> part = Multipart.find(parts, MEDIA_TYPE);
    return part.isEmpty() ? Optional.empty() : Optional.of(parse(part.get()));
  }

  public List<MediaSection> sections() {
    return sections;
  }

  public Optional<MediaSection.Speech> speech() {
    return first(MediaSection.Speech.class);
  }

  public Optional<MediaSection.Floor> floor() {
    return first(MediaSection.Floor.class);
  }

  public Optional<byte[]> keyMessage() {
    return keyMessage.map(byte[]::clone);
  }

  private <T> Optional<T> first(Class<T> kind) {
    return sections.stream().filter(kind::isInstance).map(kind::cast).findFirst();
  }

  /** Writes the description, with every section on one address. */
  public Body toBody(InetAddress address, long sessionId, long version) {
    String host =
        (address.getAddress().length == 4 ? "IN IP4 " : "IN IP6 ") + IpLiteral.bare(address);
    StringBuilder out = new StringBuilder();
    line(out, "v=0");
    line(out, "o=- " + sessionId + " " + version + " " + host);
    line(out, "s=-");
    line(out, "c=" + host);
    line(out, "t=0 0");
    keyMessage.ifPresent(
        message -> line(out, "a=key-mgmt:mikey " + Base64.getEncoder().encodeToString(message)));
    for (MediaSection section : sections) {
      if (section instanceof MediaSection.Speech speech) {
        write(out, speech);
      } else if (section instanceof MediaSection.Floor floor) {
        write(out, floor);
      } else if (section instanceof MediaSection.Declined off) {
        line(out, "m=" + off.kind() + " 0 " + off.protocol() + " " + off.format());
      }
    }
    return Body.of(MEDIA_TYPE, out.toString().getBytes(UTF_8));
  }

  private static void write(StringBuilder out, MediaSection.Speech speech) {
    out.append("m=audio ").append(speech.rtp().getPort());
    out.append(speech.secure() ? " RTP/SAVP" : " RTP/AVP");
    speech.codecs().forEach(codec -> out.append(' ').append(codec.payloadType()));
    line(out, "");
    line(out, "i=speech");
    for (Codec codec : speech.codecs()) {
      line(out, "a=rtpmap:" + codec.payloadType() + " " + codec.encoding());
      codec.parameters().ifPresent(list -> line(out, "a=fmtp:" + codec.payloadType() + " " + list));
    }
    speech.packetTime().ifPresent(millis -> line(out, "a=ptime:" + millis));
    speech.maxPacketTime().ifPresent(millis -> line(out, "a=maxptime:" + millis));
    if (speech.rtcp().getPort() != speech.rtp().getPort() + 1) {
      line(out, "a=rtcp:" + speech.rtcp().getPort());
    }
    speech.crypto().forEach(crypto -> line(out, "a=crypto:" + crypto.encode()));
    line(out, "a=" + speech.direction().attribute());
  }

  private static void write(StringBuilder out, MediaSection.Floor floor) {
    line(out, "m=application " + floor.address().getPort() + " udp MCPTT");
    String parameters = floor.parameters().encode();
    if (!parameters.isEmpty()) {
      line(out, "a=fmtp:MCPTT " + parameters);
    }
  }

  private static void line(StringBuilder out, String line) {
    out.append(line).append("\r\n");
  }
}
