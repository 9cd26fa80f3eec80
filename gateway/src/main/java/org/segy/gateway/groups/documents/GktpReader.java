package org.segy.gateway.groups.documents;

import static org.segy.kms.text.Text.quote;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Text;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyType;
import org.w3c.dom.Element;

/** Collects the {@code GKTP} elements of one document. A bad one spoils only itself. */
final class GktpReader {
  /** Each costs a pairing. */
  private static final int MAX_GKTPS = 128;

  private static final Set<String> SPECIFIED =
      Set.of(
          "group",
          "list-service",
          "GKTPs",
          "GMK-GKTPs",
          "MKFC-GKTPs",
          "GKTP",
          GktpDocument.REGROUPED,
          "anyExt");
  private static final Pattern SPACE = Pattern.compile("[\\s\\p{Z}\\p{Cf}]+");

  private final List<Gktp> gktps = new ArrayList<>();
  private final List<RefusedException> faults = new ArrayList<>();

  private GktpReader() {}

  /** Reads from any level down, since a subscription may select any. */
  static GktpDocument read(Element top, Optional<String> selected) throws RefusedException {
    Optional<String> group = selected;
    Element element = top;
    if (!Elements.name(top).matches("(GMK-|MKFC-)?GKTPs")) {
      Element service = Elements.name(top).equals("list-service") ? top : Elements.listService(top);
      group = Optional.of(Elements.uri(service, "uri"));
      element = Elements.required(service, "GKTPs");
      if (selected.isPresent() && !selected.equals(group)) {
        throw Elements.malformed(service, "is not that of " + quote(selected.get()));
      }
    }
    Elements.requireUnderstood(top, SPECIFIED::contains);
    GktpReader reader = new GktpReader();
    for (KeyType type : List.of(KeyType.GMK, KeyType.MKFC)) {
      String name = type + "-GKTPs";
      for (Element list :
          Elements.name(element).equals(name) ? List.of(element) : Elements.all(element, name)) {
        reader.addList(list, type);
      }
    }
    return reader.document(group);
  }

  /** Reads every {@code GKTP} below an element, wherever it is. */
  static GktpDocument readLoose(Element top, String group) throws RefusedException {
    GktpReader reader = new GktpReader();
    reader.addBelow(top);
    return reader.document(Optional.of(group));
  }

  private GktpDocument document(Optional<String> group) {
    return new GktpDocument(group, List.copyOf(gktps), List.copyOf(faults));
  }

  private void addBelow(Element parent) throws RefusedException {
    addSiblings(
        parent,
        Elements.name(parent).equals("MKFC-GKTPs") ? KeyType.MKFC : KeyType.GMK,
        Optional.empty());
    for (Element child : Xml.children(parent)) {
      addBelow(child);
    }
  }

  private void addList(Element list, KeyType type) throws RefusedException {
    addSiblings(list, type, Optional.empty());
    for (Element regrouped : Elements.all(list, GktpDocument.REGROUPED)) {
      String temporary;
      try {
        temporary = Elements.uri(regrouped, Regrouped.TEMPORARY_ID);
      } catch (RefusedException e) {
        requireRoom(list);
        faults.add(e);
        continue;
      }
      addSiblings(regrouped, type, Optional.of(temporary));
    }
  }

  private void addSiblings(Element parent, KeyType type, Optional<String> temporary)
      throws RefusedException {
    Set<String> ids = new HashSet<>();
    for (Element element : Elements.all(parent, "GKTP")) {
      requireRoom(parent);
      String hex = SPACE.matcher(element.getTextContent()).replaceAll("");
      Gktp found = new Gktp(type, temporary, element.getAttribute("id"), Optional.empty(), hex);
      try {
        check(element, hex, ids);
        gktps.add(new Gktp(type, temporary, found.id(), activation(element), hex));
      } catch (RefusedException e) {
        faults.add(found.named(e));
      }
    }
  }

  private void requireRoom(Element parent) throws RefusedException {
    if (gktps.size() + faults.size() == MAX_GKTPS) {
      throw new RefusedException(
          Refusal.OVERSIZED,
          "<" + parent.getLocalName() + "> takes the document over " + MAX_GKTPS + " GKTPs");
    }
  }

  private static void check(Element element, String hex, Set<String> ids) throws RefusedException {
    if (!element.hasAttribute("id")) {
      throw new RefusedException(Refusal.MALFORMED, "it has no id");
    } else if (!ids.add(element.getAttribute("id"))) {
      throw new RefusedException(Refusal.MALFORMED, "an earlier sibling has the same id");
    } else if (hex.isEmpty()
        || hex.length() % 2 != 0
        || !hex.chars().allMatch(HexFormat::isHexDigit)) {
      throw new RefusedException(
          Refusal.MALFORMED,
          hex.startsWith("ARo")
              ? "it holds base64, where hex is required"
              : "it does not hold octets in hex");
    }
  }

  private static Optional<Instant> activation(Element element) throws RefusedException {
    String text = element.getAttribute("activationtime");
    try {
      Optional<Instant> time = text.isBlank() ? Optional.empty() : Optional.of(Text.instant(text));
      if (time.isPresent() && time.get().getEpochSecond() >>> 40 != 0) {
        throw new RefusedException(
            Refusal.MALFORMED, "activationtime is outside the range of a key's times");
      }
      return time.filter(instant -> instant.getEpochSecond() != 0);
    } catch (MikeySakkeException e) {
      throw new RefusedException(Refusal.MALFORMED, "activationtime " + e.getMessage());
    }
  }
}
