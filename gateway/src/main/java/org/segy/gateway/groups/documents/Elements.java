package org.segy.gateway.groups.documents;

import static org.segy.kms.text.Text.quote;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.segy.gateway.policy.IdentityPattern;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.MikeySakkeException;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;

/**
 * Reads elements by local name, under any prefix and any version of a standard's namespace. One in
 * a vendor's namespace is never taken for the standard's.
 */
final class Elements {
  static final String LIST_SERVICE = "urn:oma:xml:poc:list-service";

  private Elements() {}

  static Element parse(byte[] octets) throws RefusedException {
    try {
      return Xml.parse(octets);
    } catch (MikeySakkeException e) {
      throw new RefusedException(e);
    }
  }

  /** The local name, or nothing if the element is a vendor's. */
  static String name(Element element) {
    String namespace = element.getNamespaceURI();
    boolean standard =
        namespace == null
            || Stream.of("urn:3gpp:", "urn:oma:", "urn:ietf:").anyMatch(namespace::startsWith);
    return standard ? element.getLocalName() : "";
  }

  static List<Element> all(Element parent, String name) {
    return Xml.children(parent).stream().filter(child -> name(child).equals(name)).toList();
  }

  /** Two would let two readers disagree, so they are refused. */
  static Optional<Element> one(Element parent, String name) throws RefusedException {
    List<Element> found = all(parent, name);
    if (found.size() > 1) {
      throw malformed(parent, "has more than one <" + name + ">");
    }
    return found.stream().findFirst();
  }

  static Element required(Element parent, String name) throws RefusedException {
    return one(parent, name).orElseThrow(() -> malformed(parent, "has no <" + name + ">"));
  }

  /** The {@code list-service} of a document whose root is {@code group}. */
  static Element listService(Element root) throws RefusedException {
    if (!name(root).equals("group")) {
      throw malformed(root, "is the root, where <group> is expected");
    }
    return required(root, "list-service");
  }

  static boolean flag(Element parent, String name, boolean ifAbsent) throws RefusedException {
    Optional<Element> element = one(parent, name);
    return element.isEmpty() ? ifAbsent : bool(element.get());
  }

  static boolean bool(Element element) throws RefusedException {
    String text = element.getTextContent().strip();
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "1" -> true;
      case "false", "0" -> false;
      default -> throw malformed(element, "holds " + quote(text) + ", not true or false");
    };
  }

  static String uri(Element element, String attribute) throws RefusedException {
    if (!element.hasAttribute(attribute)) {
      throw malformed(element, "has no " + attribute + " attribute");
    }
    return identity(element, element.getAttribute(attribute));
  }

  static String identity(Element where, String text) throws RefusedException {
    String uri = text.strip();
    if (!IdentityPattern.isWellFormed(uri) || uri.contains("*")) {
      throw malformed(where, "names " + quote(uri) + ", which is not one identity");
    }
    return uri;
  }

  /** TS 24.481 7.2.8 and 7.7.8: an unknown element that must be understood voids its document. */
  static void requireUnderstood(Element element, Predicate<String> known) throws RefusedException {
    NamedNodeMap attributes = element.getAttributes();
    for (int i = 0; i < attributes.getLength(); i++) {
      if ("must-understand".equals(attributes.item(i).getLocalName())
          && !attributes.item(i).getNodeValue().strip().matches("(?i)false|0")
          && !known.test(name(element))) {
        throw new RefusedException(
            Refusal.UNSUPPORTED, tag(element) + " must be understood, and is not");
      }
    }
    for (Element child : Xml.children(element)) {
      requireUnderstood(child, known);
    }
  }

  static RefusedException malformed(Element element, String fault) {
    return new RefusedException(Refusal.MALFORMED, tag(element) + " " + fault);
  }

  private static String tag(Element element) {
    return "<" + element.getLocalName() + ">";
  }
}
