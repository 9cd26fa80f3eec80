package org.segy.gateway.signalling;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.MikeySakkeException;
import org.w3c.dom.Element;

/** A resource-lists body (RFC 4826), as the flat list of its entries' URIs. */
public final class ResourceLists {
  public static final String MEDIA_TYPE = "application/resource-lists+xml";

  private ResourceLists() {}

  /** The entries among the parts of a message; none if there is no such part. */
  public static List<String> find(List<Body> parts) throws RefusedException {
    Optional<Body> part = Multipart.find(parts, MEDIA_TYPE);
    List<String> uris = new ArrayList<>();
    if (part.isPresent()) {
      try {
        collect(Xml.parse(part.get().octets()), uris);
      } catch (MikeySakkeException e) {
        throw new RefusedException(e);
      }
    }
    return List.copyOf(uris);
  }

  private static void collect(Element list, List<String> uris) throws RefusedException {
    for (Element child : Xml.children(list)) {
      if (child.getLocalName().equals("list")) {
        collect(child, uris);
      } else if (child.getLocalName().equals("entry")) {
        String uri = child.getAttribute("uri").strip();
        if (XmlEncryption.isEncrypted(uri)) {
          throw XmlEncryption.noKey("a resource list entry");
        }
        uris.add(uri);
      }
    }
  }

  public static Body toBody(List<String> uris) {
    Element root = Xml.newRoot("urn:ietf:params:xml:ns:resource-lists", "resource-lists");
    Element list = Xml.append(root, "list");
    uris.forEach(uri -> Xml.append(list, "entry").setAttribute("uri", uri));
    return Body.of(MEDIA_TYPE, Xml.write(root)).with("Content-Disposition", "recipient-list");
  }
}
