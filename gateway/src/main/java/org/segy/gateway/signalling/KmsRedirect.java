package org.segy.gateway.signalling;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.segy.kms.text.Xml;
import org.w3c.dom.Element;

/**
 * A KMS Redirect Response (TS 33.180 5.2.8, D.4): it tells the sender of an I_MESSAGE which KMSs it
 * should have used.
 *
 * @param creator who refused the message
 */
public record KmsRedirect(Instant time, String creator, Party initiator, Party receiver) {
  public static final String MEDIA_TYPE = "application/vnd.3gpp.kmsredirectresponse+xml";

  /**
   * One end of the refused message.
   *
   * @param acceptable the KMSs that would do; empty if any would
   */
  public record Party(String uri, String kmsUri, List<String> acceptable) {}

  public Body toBody() {
    Element root = Xml.newRoot("urn:3gpp:ns:mcsecKMSKRR:1.0", "KmsRedirectResponse");
    root.setAttribute("Id", "krr");
    root.setAttribute("Version", "1.0.0");
    Xml.appendText(root, "Time", time.truncatedTo(ChronoUnit.SECONDS).toString());
    Xml.appendText(root, "KRRCreatorUri", creator);
    Xml.appendText(root, "InitiatorUri", initiator.uri());
    Xml.appendText(root, "InitiatorKmsUri", writable(initiator.kmsUri()));
    Xml.appendText(root, "ReceiverUri", receiver.uri());
    Xml.appendText(root, "ReceiverKmsUri", writable(receiver.kmsUri()));
    appendList(root, "InitiatorKmsList", initiator.acceptable());
    appendList(root, "ReceiverKmsList", receiver.acceptable());
    return Body.of(MEDIA_TYPE, Xml.write(root));
  }

  /** The refused message chose this text, and can hold characters that XML cannot. */
  private static String writable(String uri) {
    return uri.replaceAll("[^ -~]", "?");
  }

  private static void appendList(Element root, String name, List<String> kmsUris) {
    Element list = Xml.append(root, name);
    kmsUris.forEach(uri -> Xml.appendText(list, "KmsUri", uri));
    if (kmsUris.isEmpty()) {
      Xml.append(list, "ANY");
    }
  }
}
