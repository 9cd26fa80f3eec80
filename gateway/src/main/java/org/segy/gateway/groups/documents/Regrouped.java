package org.segy.gateway.groups.documents;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.segy.kms.text.Text.quote;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Xml;
import org.w3c.dom.Element;

/**
 * An {@code on-network-regrouped} element: a temporary group, as its constituents are told of it.
 */
public record Regrouped(
    String temporary,
    String requestor,
    List<String> constituents,
    int priority,
    boolean protectsMedia,
    boolean protectsFloorControl) {
  static final String NAMESPACE = "urn:3gpp:ns:mcpttGroupInfo:1.0";
  static final String ELEMENT = "on-network-regrouped";
  static final String TEMPORARY_ID = "temporary-MCPTT-group-ID";

  private static final String REQUESTOR = "temporary-MCPTT-group-requestor";
  private static final String PRIORITY = "on-network-group-priority";
  private static final int MAX_CONSTITUENTS = 256;

  public static Regrouped parse(String xml) throws RefusedException {
    return read(Elements.parse(xml.getBytes(UTF_8)));
  }

  static Regrouped read(Element element) throws RefusedException {
    String priority =
        Elements.one(element, PRIORITY).map(Element::getTextContent).orElse("0").strip();
    if (!priority.matches("\\d{1,3}")) {
      throw Elements.malformed(element, "has the priority " + quote(priority));
    }
    return new Regrouped(
        Elements.uri(element, TEMPORARY_ID),
        Elements.uri(element, REQUESTOR),
        constituents(element),
        Integer.parseInt(priority),
        Elements.flag(element, "protect-media", true),
        Elements.flag(element, "protect-floor-control-signalling", true));
  }

  static List<String> constituents(Element parent) throws RefusedException {
    Element list = Elements.required(parent, "constituent-MCPTT-group-IDs");
    Set<String> groups = new LinkedHashSet<>();
    for (Element group : Elements.all(list, "constituent-MCPTT-group-ID")) {
      groups.add(Elements.identity(group, group.getTextContent()));
    }
    if (groups.size() > MAX_CONSTITUENTS) {
      throw Elements.malformed(list, "has more than " + MAX_CONSTITUENTS + " groups");
    }
    return List.copyOf(groups);
  }

  public Regrouped renamed(UnaryOperator<String> name) {
    return new Regrouped(
        name.apply(temporary),
        name.apply(requestor),
        constituents.stream().map(name).toList(),
        priority,
        protectsMedia,
        protectsFloorControl);
  }

  public String toXml() {
    Element element = Xml.newRoot(NAMESPACE, ELEMENT);
    fill(element, false);
    return new String(Xml.write(element), UTF_8);
  }

  /** The first Release 13 schema has the priority first, and no place for the two protections. */
  void fill(Element element, boolean earlySchema) {
    element.setAttribute(TEMPORARY_ID, temporary);
    element.setAttribute(REQUESTOR, requestor);
    if (earlySchema) {
      Xml.appendText(element, PRIORITY, Integer.toString(priority));
    }
    Element list = Xml.append(element, "constituent-MCPTT-group-IDs");
    constituents.forEach(group -> Xml.appendText(list, "constituent-MCPTT-group-ID", group));
    if (!earlySchema) {
      Xml.appendText(element, PRIORITY, Integer.toString(priority));
      Xml.appendText(element, "protect-media", Boolean.toString(protectsMedia));
      Xml.appendText(
          element, "protect-floor-control-signalling", Boolean.toString(protectsFloorControl));
    }
  }
}
