package org.segy.gateway.signalling;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.segy.gateway.policy.Refusal;

/** The Warning headers of refusals (RFC 3261 20.43, TS 24.379 4.4). */
public final class Warnings {
  private static final String AGENT = "segy";
  private static final Pattern MC_WARNING =
      Pattern.compile("399 \\S+ \"(\\d{3} [A-Za-z ,'-]{1,120})\"");

  private Warnings() {}

  /**
   * The standard text, if there is one, and then the gateway's own label. The detail of a refusal
   * stays in the audit log, since it can name what the peer is not to know.
   */
  public static Headers of(Refusal reason) {
    return standard(reason).with(warning(399, reason.label()));
  }

  /** The MC warnings of a far peer's refusal, without the name of the host that made them. */
  public static Headers relayed(Headers refusal) {
    Headers relayed = Headers.NONE;
    for (String item : refusal.items("Warning")) {
      Optional<String> text =
          Optional.of(MC_WARNING.matcher(item)).filter(Matcher::matches).map(mc -> mc.group(1));
      if (text.isPresent()) {
        relayed = relayed.with(warning(399, text.get()));
      }
    }
    return relayed;
  }

  private static Headers standard(Refusal reason) {
    if (reason.kind() == Refusal.Kind.BAD_KEY_MESSAGE) {
      return warning(399, "136 authentication of the MIKEY-SAKKE I_MESSAGE failed");
    }
    return switch (reason) {
      case GROUP_DISABLED -> warning(399, "115 group is disabled");
      case NOT_A_MEMBER -> warning(399, "116 user is not part of the MCPTT group");
      case NOT_AFFILIATED -> warning(399, "120 user is not affiliated to this group");
      case BAD_XML_SIGNATURE -> warning(399, "139 integrity protection check failed");
      case BAD_XML_ENCRYPTION -> warning(399, "140 unable to decrypt XML content");
      case UNKNOWN_CALLER -> warning(399, "141 user unknown to the participating function");
      case NO_CALLED_PARTY -> warning(399, "145 unable to determine called party");
      case NO_ROUTE -> warning(399, "179 service not authorized with the interconnected system");
      case MISSING_BODY -> warning(399, "199 expected MIME bodies not in the request");
      case MESSAGE_TOO_LARGE ->
          warning(399, "203 message too large to send over signalling control plane");
      case FILE_UNAVAILABLE -> warning(399, "212 file referenced by file URL does not exist");
      case NO_COMMON_CODEC -> warning(305, "no common codec, and the gateway does not transcode");
      default -> Headers.NONE;
    };
  }

  private static Headers warning(int code, String text) {
    return Headers.of("Warning", code + " " + AGENT + " \"" + text + "\"");
  }
}
