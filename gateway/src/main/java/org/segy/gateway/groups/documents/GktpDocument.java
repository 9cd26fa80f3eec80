package org.segy.gateway.groups.documents;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.segy.kms.text.Text.quote;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.keys.KeyType;
import org.w3c.dom.Element;

/**
 * A GKTP document (TS 24.481 7.7), or its {@code GKTPs} element alone.
 *
 * @param group absent when only the element was given
 * @param faults one for each {@code GKTP} that could not be read, and so is not among the others
 */
public record GktpDocument(
    Optional<String> group, List<Gktp> gktps, List<RefusedException> faults) {
  public static final String MEDIA_TYPE = "application/vnd.3gpp.MCPTT-GKTP+xml";

  static final String NAMESPACE = "urn:3gpp:ns:mcpttGKTP:1.0";
  static final String REGROUPED = "on-network-regrouped-GKTPs";

  public static GktpDocument of(String group, List<Gktp> gktps) {
    return new GktpDocument(Optional.of(group), gktps, List.of());
  }

  /** Whether some input is XML, which no form of a lone I_MESSAGE is. */
  public static boolean isXml(byte[] input) {
    // Byte-order marks, the zeros of UTF-16 and UTF-32, and white space may come first.
    for (byte octet : input) {
      if (octet > 0 && !Character.isWhitespace(octet)) {
        return octet == '<';
      }
    }
    return false;
  }

  /** Takes a whole document, its {@code GKTPs} element, or an xcap-diff that holds that element. */
  public static GktpDocument read(byte[] octets) throws RefusedException {
    Element root = Elements.parse(octets);
    if (Elements.name(root).equals("xcap-diff")) {
      List<GktpDocument> found = XcapDiff.read(root).keys();
      if (found.size() != 1) {
        throw Elements.malformed(root, "holds the keys of " + found.size() + " groups; give one");
      }
      return found.get(0);
    }
    return GktpReader.read(root, Optional.empty());
  }

  /**
   * For a document that is handed in: it must hold a GKTP, and it or the request must name its
   * group.
   */
  public GktpDocument forGroup(Optional<String> named) throws RefusedException {
    if (group.isEmpty() && named.isEmpty()) {
      throw new RefusedException(
          Refusal.UNKNOWN_GROUP, "<GKTPs> comes without its <list-service>; name the group");
    } else if (group.isPresent() && named.isPresent() && !group.equals(named)) {
      throw new RefusedException(
          Refusal.IDENTITY_MISMATCH,
          "<list-service> is that of " + quote(group.get()) + ", not " + quote(named.get()));
    } else if (gktps.isEmpty() && faults.isEmpty()) {
      throw new RefusedException(Refusal.KEY_MISSING, "<GKTPs> holds no <GKTP>");
    }
    return new GktpDocument(group.or(() -> named), gktps, faults);
  }

  public GktpDocument with(Gktp gktp) {
    return new GktpDocument(group, Stream.concat(gktps.stream(), Stream.of(gktp)).toList(), faults);
  }

  /** The whole document, on one line. */
  public String toXml() {
    Element root = Xml.newRoot(Elements.LIST_SERVICE, "group");
    Element service = Xml.append(root, "list-service");
    service.setAttribute("uri", group.orElseThrow());
    appendTo(service);
    return new String(Xml.write(root), UTF_8);
  }

  void appendTo(Element parent) {
    Element all = Xml.append(parent, NAMESPACE, "mgktp:GKTPs");
    appendTo(all, KeyType.GMK);
    appendTo(all, KeyType.MKFC);
  }

  void appendTo(Element parent, KeyType type) {
    List<Gktp> ofType = gktps.stream().filter(gktp -> gktp.type() == type).toList();
    if (ofType.isEmpty()) {
      return;
    }
    Element list = Xml.append(parent, NAMESPACE, "mgktp:" + type + "-GKTPs");
    ofType.stream().filter(gktp -> gktp.temporary().isEmpty()).forEach(gktp -> append(list, gktp));
    for (String temporary :
        ofType.stream().flatMap(gktp -> gktp.temporary().stream()).distinct().toList()) {
      Element regrouped = Xml.append(list, REGROUPED);
      regrouped.setAttribute(Regrouped.TEMPORARY_ID, temporary);
      ofType.stream()
          .filter(gktp -> gktp.temporary().equals(Optional.of(temporary)))
          .forEach(gktp -> append(regrouped, gktp));
    }
  }

  private static void append(Element parent, Gktp gktp) {
    Element element = Xml.appendText(parent, "GKTP", gktp.hex());
    element.setAttribute("id", gktp.id());
    // A year after 9999 has a plus sign, which xs:dateTime does not allow.
    gktp.activation()
        .ifPresent(
            time -> element.setAttribute("activationtime", time.toString().replace("+", "")));
  }
}
