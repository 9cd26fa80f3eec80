package org.segy.gateway.groups.documents;

import java.util.Optional;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Xml;
import org.w3c.dom.Element;

/**
 * A primary GMS's request to the GMS of a constituent group (TS 24.481 7.3).
 *
 * @param keys the temporary group's, if they ride in the request
 */
public record Gmop(Step step, Regrouped regrouped, GktpDocument keys) {
  public static final String MEDIA_TYPE = "application/vnd.3gpp.GMOP+xml";

  /** Consent is asked of every constituent before any is notified. */
  public enum Step {
    CHECK("group-regroup-check"),
    NOTIFICATION("group-regroup-notification");

    private final String element;

    Step(String element) {
      this.element = element;
    }
  }

  public static Gmop read(byte[] octets) throws RefusedException {
    Element root = Elements.parse(octets);
    if (!Elements.name(root).equals("document")) {
      throw Elements.malformed(root, "is the root, where <document> is expected");
    }
    Element request = Elements.required(root, "request");
    for (Step step : Step.values()) {
      Optional<Element> operation = Elements.one(request, step.element);
      if (operation.isPresent()) {
        Elements.requireUnderstood(
            operation.get(),
            name -> name.matches("(on-network|constituent|protect)-.*|.*GKTPs?|anyExt"));
        Regrouped regrouped = Regrouped.read(Elements.required(operation.get(), Regrouped.ELEMENT));
        return new Gmop(
            step, regrouped, GktpReader.readLoose(operation.get(), regrouped.temporary()));
      }
    }
    throw new RefusedException(
        Refusal.UNSUPPORTED, "<request> holds neither a regroup check nor a regroup notification");
  }

  public byte[] write(boolean earlySchema) {
    Element root = Xml.newRoot("urn:3gpp:ns:mcpttGMOP:1.0", "document");
    Element operation = Xml.append(Xml.append(root, "request"), step.element);
    regrouped.fill(
        Xml.append(operation, Regrouped.NAMESPACE, "mcpttgi:" + Regrouped.ELEMENT), earlySchema);
    if (!keys.gktps().isEmpty()) {
      keys.appendTo(Xml.append(operation, "anyExt"));
    }
    return Xml.write(root);
  }
}
