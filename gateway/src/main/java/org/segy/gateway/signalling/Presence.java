package org.segy.gateway.signalling;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.policy.IdentityPattern;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.MikeySakkeException;
import org.w3c.dom.Element;

/**
 * One member's affiliation to a group, in the per-group form of PIDF (RFC 3863, TS 24.379 9.3.1).
 *
 * @param clients the member's clients that are affiliated
 * @param publicationId the {@code p-id} by which the sender knows its request
 */
public record Presence(List<String> clients, Optional<String> publicationId) {
  public static final String MEDIA_TYPE = "application/pidf+xml";
  public static final Presence NONE = new Presence(List.of(), Optional.empty());
  private static final String PIDF = "urn:ietf:params:xml:ns:pidf";
  private static final String MCPTT = "urn:3gpp:ns:mcpttPresInfo:1.0";
  private static final int MAX_CLIENTS = 64;

  /** The presence among the parts of a message, which must speak of this group and member alone. */
  public static Optional<Presence> find(List<Body> parts, String group, String member)
      throws RefusedException {
    Optional<Body> part = Multipart.find(parts, MEDIA_TYPE);
    try {
      return part.isEmpty()
          ? Optional.empty()
          : Optional.of(read(Xml.parse(part.get().octets()), group, member));
    } catch (MikeySakkeException e) {
      throw new RefusedException(e);
    }
  }

  private static Presence read(Element root, String group, String member)
      throws RefusedException, MikeySakkeException {
    if (!root.getLocalName().equals("presence") || !attribute(root, "entity").equals(group)) {
      throw malformed("the PIDF is not the <presence> of the group in the info body");
    }
    List<String> clients = new ArrayList<>();
    for (Element tuple : Xml.children(root, "tuple")) {
      if (!attribute(tuple, "id").equals(member)) {
        throw malformed("a <tuple> is not that of the user in the info body");
      }
      for (Element status : Xml.children(tuple, "status")) {
        for (Element affiliation : Xml.children(status, "affiliation")) {
          clients.add(attribute(affiliation, "client"));
        }
      }
    }
    if (clients.size() > MAX_CLIENTS) {
      throw malformed("the PIDF has more than " + MAX_CLIENTS + " <affiliation> elements");
    }
    return new Presence(
        List.copyOf(clients),
        Xml.child(root, "p-id")
            .map(id -> id.getTextContent().strip())
            .filter(IdentityPattern::isWellFormed));
  }

  private static String attribute(Element element, String name) throws RefusedException {
    String value = element.getAttribute(name).strip();
    String what = "the " + name + " of <" + element.getLocalName() + ">";
    if (XmlEncryption.isEncrypted(value)) {
      throw XmlEncryption.noKey(what);
    } else if (!IdentityPattern.isWellFormed(value)) {
      throw malformed(what + " is missing, or is not a URI");
    }
    return value;
  }

  private static RefusedException malformed(String fault) {
    return new RefusedException(Refusal.MALFORMED, fault);
  }

  public Body toBody(String group, String member) {
    Element root = Xml.newRoot(PIDF, "presence");
    root.setAttribute("entity", group);
    Element tuple = Xml.append(root, "tuple");
    tuple.setAttribute("id", member);
    Element status = Xml.append(tuple, "status");
    clients.forEach(id -> Xml.append(status, MCPTT, "affiliation").setAttribute("client", id));
    publicationId.ifPresent(id -> Xml.append(root, MCPTT, "p-id").setTextContent(id));
    return Body.of(MEDIA_TYPE, Xml.write(root));
  }
}
