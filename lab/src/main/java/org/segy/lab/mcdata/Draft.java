package org.segy.lab.mcdata;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.segy.gateway.signalling.Body;
import org.segy.lab.calls.Line;
import org.segy.lab.calls.SipText;
import org.segy.lab.calls.Site;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.TransportedKey;

/** A MESSAGE that a site's MCData server is about to send. Binary parts are given in hex. */
public final class Draft {
  static final String SIGNALLING = "application/vnd.3gpp.mcdata-signalling";
  static final String PAYLOAD = "application/vnd.3gpp.mcdata-payload";
  static final String MIKEY = "application/mikey";

  private final Site site;
  private final Map<String, String> names = new LinkedHashMap<>();
  private final List<Body> parts = new ArrayList<>();
  private String service = "mcdata";

  /** A MESSAGE that has gone, and awaits its answer. */
  public record Sent(Line line, SipText request) {
    public SipText answer() throws IOException, InterruptedException {
      return line.awaitResponse(request, 200);
    }

    public int status() throws IOException, InterruptedException {
      return answer().status();
    }

    public boolean isAnswered() {
      return !line.heard().isEmpty();
    }
  }

  public Draft(Site site) {
    this.site = site;
  }

  /** As a controlling function sends it towards one recipient. */
  public static Draft between(Site site, String sender, String recipient) {
    return new Draft(site).naming("request-uri", recipient).naming("calling-user-id", sender);
  }

  /** Sends a body as a plain SIP system does. */
  public static Sent plain(Site site, String from, String to, byte[] body, String... headers)
      throws IOException {
    Line line = site.station().open(from, to);
    return new Sent(line, line.request("MESSAGE", List.of(headers), new String(body, ISO_8859_1)));
  }

  public static Sent plainText(Site site, String from, String to, String text) throws IOException {
    return plain(site, from, to, text.getBytes(UTF_8), "Content-Type: text/plain");
  }

  /** Sets an element of the info body, named without the service's prefix. */
  public Draft naming(String element, String uri) {
    names.put(element, uri);
    return this;
  }

  public Draft overMcptt() {
    service = "mcptt";
    return this;
  }

  public Draft listing(String recipient) {
    String list =
        "<resource-lists xmlns=\"urn:ietf:params:xml:ns:resource-lists\"><list><entry uri=\"%s\"/></list></resource-lists>";
    return part("application/resource-lists+xml", Wire.hex(list.formatted(recipient)));
  }

  /** Adds a signalling message, under the SPK if the site has one. */
  public Draft signalling(String message) {
    return rawSignalling(
        site.spk().map(spk -> Wire.seal("4" + message.charAt(1), spk, message)).orElse(message));
  }

  public Draft rawSignalling(String octets) {
    return part(SIGNALLING, octets);
  }

  public Draft payload(String octets) {
    return part(PAYLOAD, octets);
  }

  public Draft keyMessage(String octets) {
    return part(MIKEY, octets);
  }

  public Draft part(String mediaType, String octets) {
    parts.add(Body.of(mediaType, HexFormat.of().parseHex(octets)));
    return this;
  }

  public Sent send() throws IOException {
    StringBuilder info = new StringBuilder("<$info xmlns=\"urn:3gpp:ns:$Info:1.0\"><$-Params>");
    names.forEach(
        (element, uri) ->
            info.append("<$-%s type=\"Normal\"><$URI>%s</$URI></$-%1$s>".formatted(element, uri)));
    String xml = info.append("</$-Params></$info>").toString().replace("$", service);
    Body infoPart = Body.of("application/vnd.3gpp." + service + "-info+xml", xml.getBytes(UTF_8));
    Body body = site.seal(Stream.concat(Stream.of(infoPart), parts.stream()).toList());
    return plain(
        site,
        site.uri(service),
        "sip:" + service + "@gateway.example",
        body.octets(),
        "Content-Type: " + body.headers().first("Content-Type").orElseThrow());
  }

  /** The I_MESSAGE that brings a PCK from one of a site's users to a far user. */
  public static String keyMessage(Site site, String from, String to, TransportedKey pck)
      throws MikeySakkeException {
    return HexFormat.of()
        .formatHex(site.agency().send(from, to, site.gatewayKms(), pck, Optional.empty()));
  }
}
