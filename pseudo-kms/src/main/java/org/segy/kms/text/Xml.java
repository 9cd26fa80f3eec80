package org.segy.kms.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.OutputKeys;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** The one XML parser and writer: bounded, with no DTD, and reading by local name. */
public final class Xml {
  public static final int MAX_OCTETS = 16 << 20;
  public static final int MAX_DEPTH = 64;

  /** Six for each member of the largest group. 16 MiB of tiny ones would take 500 MB of heap. */
  public static final int MAX_NODES = 600_000;

  private static final Pattern DECLARED_ENCODING =
      Pattern.compile("\\s*<\\?xml[^>]*\\sencoding\\s*=\\s*[\"']([A-Za-z][\\w.-]*)[\"']");
  private static final Pattern DECLARATION = Pattern.compile("<\\?xml\\s[^<>]*>");
  private static final DocumentBuilderFactory PARSERS = parsers();

  private Xml() {}

  /** Parses a document, and returns its root. */
  public static Element parse(byte[] octets) throws MikeySakkeException {
    return parse(decode(octets));
  }

  /** Parses a file that holds one document, or several joined end to end, and returns the roots. */
  public static List<Element> parseAll(byte[] octets) throws MikeySakkeException {
    String text = decode(octets);
    try {
      return List.of(parse(text));
    } catch (MikeySakkeException asOneDocument) {
      List<Element> roots;
      try {
        roots = children(parse("<all>" + DECLARATION.matcher(text).replaceAll("") + "</all>"));
      } catch (MikeySakkeException asSeveral) {
        throw asOneDocument;
      }
      if (roots.size() < 2) {
        throw asOneDocument;
      }
      return roots;
    }
  }

  private static String decode(byte[] octets) throws MikeySakkeException {
    if (octets.length > MAX_OCTETS) {
      throw new MikeySakkeException(Defect.OVERSIZED, "the XML document is larger than 16 MiB");
    }
    // An editor that saves as UTF-16 leaves the declaration alone, so a mark outranks it.
    Charset charset = Text.markedCharset(octets).orElseGet(() -> declaredCharset(octets));
    String text = Text.decode(octets, charset).stripLeading();
    if (countNodes(text) > MAX_NODES) {
      throw new MikeySakkeException(
          Defect.OVERSIZED, "the XML document has more than 600,000 elements and attributes");
    }
    return text;
  }

  /** No fewer than its elements, attributes and comments, found without building any. */
  private static int countNodes(String text) {
    int count = 0;
    for (int i = 0; i < text.length() - 1; i++) {
      char c = text.charAt(i);
      count += c == '=' || (c == '<' && text.charAt(i + 1) != '/') ? 1 : 0;
    }
    return count;
  }

  private static Element parse(String text) throws MikeySakkeException {
    try {
      return parser().parse(new InputSource(new StringReader(text))).getDocumentElement();
    } catch (SAXException | IOException e) {
      String where = e instanceof SAXParseException at ? " at line " + at.getLineNumber() : "";
      String cause = Text.printable(String.valueOf(e.getMessage()));
      if (cause.contains("disallow-doctype-decl")) {
        cause = "a DTD is not allowed";
      } else if (cause.contains("JAXP00010006")) {
        cause = "elements are nested more than " + MAX_DEPTH + " deep";
      }
      throw new MikeySakkeException(Defect.MALFORMED, "bad XML" + where + ": " + cause);
    }
  }

  /** The root of a new document. */
  public static Element newRoot(String namespace, String name) {
    Document document = parser().newDocument();
    document.setXmlStandalone(true);
    return (Element) document.appendChild(document.createElementNS(namespace, name));
  }

  /** Appends a child in the parent's namespace. */
  public static Element append(Element parent, String name) {
    String prefix = parent.getPrefix();
    return append(parent, parent.getNamespaceURI(), prefix == null ? name : prefix + ":" + name);
  }

  public static Element append(Element parent, String namespace, String name) {
    return (Element) parent.appendChild(parent.getOwnerDocument().createElementNS(namespace, name));
  }

  /** Appends a child in the parent's namespace that holds text. */
  public static Element appendText(Element parent, String name, String text) {
    Element child = append(parent, name);
    child.setTextContent(text);
    return child;
  }

  public static List<Element> children(Element parent) {
    List<Element> children = new ArrayList<>();
    for (Node node = parent.getFirstChild(); node != null; node = node.getNextSibling()) {
      if (node instanceof Element element) {
        children.add(element);
      }
    }
    return children;
  }

  /** The children with a local name, whatever their namespace. */
  public static List<Element> children(Element parent, String name) {
    return children(parent).stream().filter(child -> name.equals(child.getLocalName())).toList();
  }

  /** The elements with a local name, at any depth below this one. */
  public static List<Element> descendants(Element ancestor, String name) {
    NodeList found = ancestor.getElementsByTagNameNS("*", name);
    return IntStream.range(0, found.getLength()).mapToObj(i -> (Element) found.item(i)).toList();
  }

  /** The only child with a local name. Two would let two readers disagree, so they are refused. */
  public static Optional<Element> child(Element parent, String name) throws MikeySakkeException {
    List<Element> found = children(parent, name);
    if (found.size() > 1) {
      throw new MikeySakkeException(
          Defect.MALFORMED, "<" + parent.getLocalName() + "> has more than one <" + name + ">");
    }
    return found.stream().findFirst();
  }

  /** The text of {@link #child}, without the white space around it. */
  public static Optional<String> text(Element parent, String name) throws MikeySakkeException {
    return child(parent, name).map(child -> child.getTextContent().strip());
  }

  /** Writes UTF-8 with no declaration, and no white space added. */
  public static byte[] write(Node node) {
    return write(node, "no");
  }

  /** Writes UTF-8 for people to read. */
  public static byte[] writeIndented(Node node) {
    return write(node, "yes");
  }

  private static byte[] write(Node node, String indent) {
    try {
      Transformer writer = TransformerFactory.newDefaultInstance().newTransformer();
      writer.setOutputProperty(OutputKeys.OMIT_XML_DECLARATION, "yes");
      writer.setOutputProperty(OutputKeys.INDENT, indent);
      writer.setOutputProperty("{http://xml.apache.org/xslt}indent-amount", "2");
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      writer.transform(new DOMSource(node), new StreamResult(out));
      return out.toByteArray();
    } catch (TransformerException e) {
      throw new IllegalStateException("cannot write XML", e);
    }
  }

  private static Charset declaredCharset(byte[] octets) {
    String head = new String(octets, 0, Math.min(octets.length, 200), ISO_8859_1);
    Matcher declared = DECLARED_ENCODING.matcher(head);
    if (!declared.lookingAt() || !Charset.isSupported(declared.group(1))) {
      return UTF_8;
    }
    // The declaration has just been read as single octets, so a claim of UTF-16 is false.
    Charset charset = Charset.forName(declared.group(1));
    return charset.name().startsWith("UTF-") ? UTF_8 : charset;
  }

  private static synchronized DocumentBuilder parser() {
    try {
      DocumentBuilder parser = PARSERS.newDocumentBuilder();
      parser.setErrorHandler(new DefaultHandler()); // The default one prints.
      return parser;
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
  }

  private static DocumentBuilderFactory parsers() {
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      factory.setAttribute("jdk.xml.maxElementDepth", String.valueOf(MAX_DEPTH));
      // JDK 24 and later count each &amp; against these. With no DTD, MAX_OCTETS bounds them.
      factory.setAttribute("jdk.xml.maxGeneralEntitySizeLimit", "0");
      factory.setAttribute("jdk.xml.totalEntitySizeLimit", "0");
      return factory;
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
  }
}
