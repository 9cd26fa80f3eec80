package org.segy.lab.mcdata;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Multipart;
import org.segy.lab.calls.Line;
import org.segy.lab.calls.SipText;
import org.segy.lab.calls.Site;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.OpenedMessage;

/** A MESSAGE that has reached a site. Binary parts are given in hex. */
public record Delivery(Site site, Line line, SipText message) {

  /** The next one, not yet answered. */
  public static Delivery at(Site site) throws IOException, InterruptedException {
    Line line = site.station().awaitArrival();
    return new Delivery(site, line, line.awaitRequest("MESSAGE"));
  }

  public Delivery answer(int status, String... headers) throws IOException {
    line.respond(message, status, List.of(headers), "");
    return this;
  }

  /** The body of a plain SIP message. */
  public String text() {
    return new String(message.body().getBytes(ISO_8859_1), UTF_8);
  }

  /** An element of the info body, or nothing. */
  public String info(String element) throws IOException {
    return SipText.find(
            "<(?:mc\\w+-)?" + element + "[^>]*>(?:<mc\\w+[^>]*>)?([^<]*)", site.open(message))
        .orElse("");
  }

  /** The entry of the resource list, or nothing. */
  public String listed() throws IOException {
    return SipText.find("<entry uri=\"(.*?)\"", site.open(message)).orElse("");
  }

  public List<String> parts(String mediaType) throws IOException {
    try {
      return Multipart.split(
              Body.of(message.header("Content-Type"), message.body().getBytes(ISO_8859_1)))
          .stream()
          .filter(part -> part.is(mediaType))
          .map(part -> HexFormat.of().formatHex(part.octets()))
          .toList();
    } catch (RefusedException e) {
      throw new IOException(site + " cannot read a body: " + e.getMessage(), e);
    }
  }

  /** Each signalling message, which must be under the SPK if the site has one. */
  public List<String> allSignalling() throws IOException {
    return parts(Draft.SIGNALLING).stream()
        .map(part -> site.spk().map(spk -> Wire.Sealed.of(part, false).open(spk)).orElse(part))
        .toList();
  }

  public String signalling() throws IOException {
    return allSignalling().get(0);
  }

  public String payload() throws IOException {
    return parts(Draft.PAYLOAD).get(0);
  }

  public boolean hasKey() throws IOException {
    return !parts(Draft.MIKEY).isEmpty();
  }

  /** The PCK in its I_MESSAGE part. */
  public TransportedKey pck() throws IOException, MikeySakkeException {
    return pck(parts(Draft.MIKEY).get(0));
  }

  /** The PCK in an I_MESSAGE, which must be from the stand-in of the sender that it names. */
  public TransportedKey pck(String keyMessage) throws IOException, MikeySakkeException {
    String recipient = listed().isEmpty() ? info("request-uri") : listed();
    try (OpenedMessage opened =
        site.agency()
            .receive(
                HexFormat.of().parseHex(keyMessage),
                info("calling-user-id"),
                site.gatewayKms(),
                recipient)) {
      return opened.key().copy();
    }
  }

  /** The plaintext of a payload in the usual form. */
  public String open(TransportedKey key) throws IOException {
    return Wire.Sealed.of(payload(), false).open(key);
  }
}
