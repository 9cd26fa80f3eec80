package org.segy.gateway.groups.documents;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The document that an XCAP path names (RFC 4825 6), and what it selects there.
 *
 * @param selector what follows {@code /~~/}, decoded
 */
public record XcapPath(Kind kind, String group, String selector) {
  /** The two application usages of TS 24.481. */
  public enum Kind {
    GROUP("org.openmobilealliance.groups"),
    KEYS("org.3gpp.MCPTT-GKTP");

    private final String directory;

    Kind(String usage) {
      this.directory = usage + "/global/byGroupID/";
    }
  }

  private static final Pattern SEPARATOR = Pattern.compile("(?i)/(~|%7E){2}/");
  private static final Pattern TEMPORARY =
      Pattern.compile("@" + Regrouped.TEMPORARY_ID + "=[\"'](.+)[\"']]");

  /** Reads a relative or an absolute URI, whose group ID may be percent-encoded. */
  public static Optional<XcapPath> parse(String uri) {
    for (Kind kind : Kind.values()) {
      int start = ("/" + uri).indexOf("/" + kind.directory);
      if (start >= 0) {
        String[] halves = SEPARATOR.split(uri.substring(start + kind.directory.length()), 2);
        // An ID that still has its scheme's colon was not encoded, and any % in it is its own.
        String group =
            halves[0].contains(":") && halves[0].contains("@") ? halves[0] : decode(halves[0]);
        return Optional.of(new XcapPath(kind, group, halves.length == 1 ? "" : decode(halves[1])));
      }
    }
    return Optional.empty();
  }

  public boolean selectsOnlyMkfcs() {
    return selector.contains("MKFC-GKTPs");
  }

  public boolean selectsOnlyGmks() {
    return selector.contains("GMK-GKTPs");
  }

  /** The temporary group that a regroup's target names. */
  public Optional<String> temporary() {
    return TEMPORARY.matcher(selector).results().findFirst().map(match -> match.group(1));
  }

  public static String ofKeys(String group, boolean encoded) {
    return Kind.KEYS.directory
        + segment(group, encoded)
        + "/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp="
        + GktpDocument.NAMESPACE
        + ")";
  }

  public static String ofGroup(String group, boolean encoded) {
    return Kind.GROUP.directory + segment(group, encoded);
  }

  public static String ofRegroup(String constituent, String temporary, boolean encoded) {
    return ofGroup(constituent, encoded)
        + "/~~/group/list-service/mcpttgi:"
        + Regrouped.ELEMENT
        + "%5B@"
        + Regrouped.TEMPORARY_ID
        + "=%22"
        + segment(temporary, encoded)
        + "%22%5D?xmlns(mcpttgi="
        + Regrouped.NAMESPACE
        + ")";
  }

  /** An ID that could leave its path segment is encoded, whatever the peer prefers. */
  private static String segment(String id, boolean encoded) {
    return encoded || !id.matches("\\w[\\w.:@+;=~-]*") ? URLEncoder.encode(id, UTF_8) : id;
  }

  private static String decode(String text) {
    try {
      return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      return text; // A stray % names no group that is configured.
    }
  }
}
