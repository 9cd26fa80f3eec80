package org.segy.gateway.groups.documents;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.keys.KeyType;
import org.w3c.dom.Element;

/**
 * The body of a NOTIFY (RFC 5874).
 *
 * @param changedGroups those whose group documents are to be fetched again
 */
public record XcapDiff(List<GktpDocument> keys, List<String> changedGroups) {
  public static final String MEDIA_TYPE = "application/xcap-diff+xml";

  public static XcapDiff read(byte[] octets) throws RefusedException {
    return read(Elements.parse(octets));
  }

  static XcapDiff read(Element root) throws RefusedException {
    if (!Elements.name(root).equals("xcap-diff")) {
      throw Elements.malformed(root, "is the root, where <xcap-diff> is expected");
    }
    List<GktpDocument> keys = new ArrayList<>();
    List<String> changed = new ArrayList<>();
    for (Element report : Xml.children(root)) {
      Optional<XcapPath> path = XcapPath.parse(report.getAttribute("sel").strip());
      if (path.isPresent() && path.get().kind() == XcapPath.Kind.GROUP) {
        changed.add(path.get().group());
      } else if (path.isPresent() && Elements.name(report).equals("element")) {
        for (Element content : Xml.children(report)) {
          keys.add(GktpReader.read(content, Optional.of(path.get().group())));
        }
      }
    }
    return new XcapDiff(keys, changed);
  }

  /** Writes what each entry of a subscription selects. The entry is echoed exactly. */
  public static byte[] write(String xcapRoot, Map<String, GktpDocument> byEntry) {
    Element root = Xml.newRoot("urn:ietf:params:xml:ns:xcap-diff", "xcap-diff");
    root.setAttribute("xcap-root", xcapRoot);
    byEntry.forEach(
        (entry, document) -> {
          Element report = Xml.append(root, "element");
          report.setAttribute("sel", entry);
          XcapPath path = XcapPath.parse(entry).orElseThrow();
          if (path.selectsOnlyMkfcs() || path.selectsOnlyGmks()) {
            document.appendTo(report, path.selectsOnlyMkfcs() ? KeyType.MKFC : KeyType.GMK);
          } else {
            document.appendTo(report);
          }
          if (!report.hasChildNodes()) {
            report.setAttribute("exists", "false");
          }
        });
    return Xml.write(root);
  }
}
