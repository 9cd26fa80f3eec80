package org.segy.kms.protocol;

import static org.segy.kms.text.Text.printable;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.text.Text;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.w3c.dom.Element;

/** What a KmsRequest says, and what a KmsResponse starts with (TS 33.180 D.2.2, D.2.3). */
public record Heading(String userUri, String kmsUri, Instant time, String url) {
  public static final String REQUEST = "KmsRequest";
  public static final String RESPONSE = "KmsResponse";

  /** Where every operation's path starts. */
  public static final String BASE_PATH = "/keymanagement/identity/v1";

  /** Reads by local name, in any order. */
  public static Heading of(Envelope envelope) throws MikeySakkeException {
    Element content = envelope.content();
    return new Heading(
        required(content, "UserUri"),
        required(content, "KmsUri"),
        Text.instant(required(content, "Time")),
        required(content, "ClientReqUrl"));
  }

  private static String required(Element parent, String name) throws MikeySakkeException {
    return Xml.text(parent, name)
        .orElseThrow(
            () ->
                new MikeySakkeException(
                    Defect.MALFORMED, "<" + parent.getLocalName() + "> has no <" + name + ">"));
  }

  public byte[] toRequest(Optional<Envelope.SigningKey> key) {
    return Envelope.write(start(REQUEST, "1.1.0"), key);
  }

  Element start(String name, String version) {
    Element root = Xml.newRoot(CertificateXml.NAMESPACE, name);
    root.setAttribute("Version", version);
    append(root, "UserUri", userUri);
    append(root, "KmsUri", kmsUri);
    append(root, "Time", time);
    append(root, "ClientReqUrl", url);
    return root;
  }

  /** The text may be a caller's, and XML cannot hold every character. */
  static void append(Element parent, String name, String text) {
    Xml.appendText(parent, name, printable(text).replaceAll("[\\uFFFE\\uFFFF]", "?"));
  }

  /** Some clients read no fraction of a second. */
  static void append(Element parent, String name, Instant time) {
    append(parent, name, time.truncatedTo(ChronoUnit.SECONDS).toString());
  }
}
