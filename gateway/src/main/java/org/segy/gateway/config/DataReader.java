package org.segy.gateway.config;

import java.net.URI;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerData;
import org.segy.gateway.policy.PeerData.EarProfile;
import org.segy.gateway.policy.PeerData.FileProtection;
import org.segy.gateway.policy.PeerData.Framing;
import org.segy.gateway.policy.PeerData.When;
import org.segy.mikeysakke.mikey.AuthenticatedPayload;
import org.segy.mikeysakke.mikey.Ear;
import org.segy.mikeysakke.mikey.ProtectedPayload;

/** Reads a peer's {@code data} section. */
final class DataReader {
  private static final PeerData USUAL = PeerData.USUAL;
  private static final Pattern SIZE = Pattern.compile("(\\d{1,10}) ?(?:([KMG])iB)?");

  /** With its signalling it still fits a SIP message, for a peer that cannot take it in parts. */
  private static final int LARGEST_MESSAGE = 192 << 10;

  private static final int SMALLEST_PART = 64;
  private static final long LARGEST_FILE = 4L << 30;
  private static final long LARGEST_QUOTA = 1L << 40;

  /** Every part's sender waits for an answer, and gives up after 32 s. */
  private static final Duration LONGEST_SERIES = Duration.ofSeconds(20);

  private DataReader() {}

  static PeerData read(Setting peer, Peer.Security security) {
    Setting data = peer.section("data");
    if (security != Peer.Security.MIKEY_SAKKE) {
      PeerReader.refuseMcKeys(data, List.of("payloads", "signatures", "ear"));
    }
    return new PeerData(
        data.get("psi").map(CallReader::psi),
        data.get("gateway-psi").map(CallReader::psi),
        (int) size(data, "max-size", 1, LARGEST_MESSAGE, USUAL.maxSize()),
        data.get("series-time")
            .map(time -> time.duration(Duration.ofMillis(100), LONGEST_SERIES))
            .orElse(USUAL.seriesTime()),
        data.flag("receipts"),
        payloads(data.section("payloads")),
        signatures(data.section("signatures")),
        files(data.section("files"), peer),
        data.get("ear").map(DataReader::ear));
  }

  private static PeerData.Payloads payloads(Setting payloads) {
    PeerData.Payloads usual = USUAL.payloads();
    return new PeerData.Payloads(
        payloads.get("framing").map(value -> value.oneOf(Framing.class)).orElse(usual.framing()),
        new ProtectedPayload.Form(
            octet(payloads, "payload-iei", usual.form().payloadIei()),
            payloads.flag("signalling-algorithm")),
        (int) size(payloads, "part-size", SMALLEST_PART, usual.partSize(), usual.partSize()),
        payloads.get("i-message-iei").map(DataReader::octet));
  }

  private static PeerData.Signatures signatures(Setting signatures) {
    AuthenticatedPayload.Numbers usual = USUAL.signatures().numbers();
    try {
      return new PeerData.Signatures(
          send(signatures),
          signatures.flag("require"),
          new AuthenticatedPayload.Numbers(
              signatures.get("type-octet").map(Setting::bool).orElse(usual.typeOctet()),
              octet(signatures, "original-iei", usual.original()),
              octet(signatures, "algorithm", usual.algorithm()),
              octet(signatures, "signing-data-iei", usual.signingData()),
              octet(signatures, "uid-iei", usual.uid()),
              octet(signatures, "kms-iei", usual.kms()),
              octet(signatures, "signature-iei", usual.signature())));
    } catch (IllegalArgumentException e) {
      throw signatures.require("original-iei").error(String.valueOf(e.getMessage()));
    }
  }

  private static PeerData.Files files(Setting files, Setting peer) {
    PeerData.Files usual = USUAL.files();
    boolean hasToken =
        Stream.of("token", "token-file", "token-credential")
            .anyMatch(key -> files.get(key).isPresent());
    return new PeerData.Files(
        files.section("hosts").list(host -> host(host, peer)),
        hasToken ? Optional.of(TokenReader.secretFile(files, "token")) : Optional.empty(),
        files.get("gateway-url").map(url -> url(url, "https")),
        files
            .get("protection")
            .map(value -> value.oneOf(FileProtection.class))
            .orElse(usual.protection()),
        files.flag("always-host"),
        size(files, "max-size", 1, LARGEST_FILE, usual.maxSize()),
        size(files, "quota", 1, LARGEST_QUOTA, usual.quota()),
        files
            .get("keep")
            .map(time -> time.duration(Duration.ofSeconds(2), Duration.ofDays(30)))
            .orElse(usual.keep()));
  }

  private static URI host(Setting setting, Setting peer) {
    URI host = url(setting, "https?");
    if (host.getScheme().equals("http") && !peer.flag("insecure-transport")) {
      throw setting.error("use https, or set \"insecure-transport: true\" for the peer");
    } else if (host.getScheme().equals("https") && peer.get("tls").isEmpty()) {
      throw setting.error("needs the peer's tls.trust");
    }
    return host;
  }

  private static URI url(Setting setting, String schemes) {
    URI url = setting.parse(text -> URI.create(text.endsWith("/") ? text : text + "/"));
    if (!String.valueOf(url.getScheme()).matches(schemes)
        || url.getHost() == null
        || url.getUserInfo() != null
        || url.getQuery() != null
        || url.getFragment() != null) {
      throw setting.error("expected a URL such as https://files.agency.example/mcdata/");
    }
    return url;
  }

  private static EarProfile ear(Setting ear) {
    Setting roles = ear.require("roles");
    Map<String, Integer> numbers = new LinkedHashMap<>();
    for (Map.Entry<String, Setting> role : roles.entries().entrySet()) {
      if (numbers.containsValue(octet(role.getValue()))) {
        throw role.getValue().error("another role has this number");
      }
      numbers.put(role.getKey(), octet(role.getValue()));
    }
    List.of(EarProfile.USER, EarProfile.GROUP).forEach(roles::require);
    return new EarProfile(
        octet(ear.require("type")),
        Map.copyOf(numbers),
        new Ear.Numbers(
            octet(ear.require("request-iei")),
            octet(ear.require("request-id-iei")),
            octet(ear.require("request-expiry-iei"))),
        octet(ear.require("monp-iei")),
        send(ear),
        ear.flag("require"));
  }

  private static When send(Setting section) {
    return section.get("send").map(value -> value.oneOf(When.class)).orElse(When.AS_RECEIVED);
  }

  private static int octet(Setting section, String key, int usual) {
    return section.get(key).map(DataReader::octet).orElse(usual);
  }

  private static int octet(Setting setting) {
    if (setting.text().matches("0[xX]\\p{XDigit}{1,2}")) {
      return Integer.decode(setting.text());
    } else if (setting.text().matches("\\d+")) {
      return setting.integer(0, 0xff);
    }
    throw setting.expected("one octet, such as 120 or 0x78");
  }

  private static long size(Setting section, String key, long min, long max, long usual) {
    return section.get(key).map(setting -> size(setting, min, max)).orElse(usual);
  }

  private static long size(Setting setting, long min, long max) {
    Matcher match = SIZE.matcher(setting.text());
    if (match.matches()) {
      long count = Long.parseLong(match.group(1));
      int shift = match.group(2) == null ? 0 : 10 * (1 + "KMG".indexOf(match.group(2)));
      if (count <= max >> shift && count << shift >= min) {
        return count << shift;
      }
    }
    throw setting.expected("from " + min + " to " + max + " octets, with KiB, MiB, GiB or no unit");
  }
}
