package org.segy.gateway.config;

import static org.segy.kms.text.Text.quote;

import java.io.IOException;
import java.security.cert.X509Certificate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.IdentityPattern;
import org.segy.gateway.policy.IdentitySet;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerKeying;
import org.segy.gateway.policy.PeerTls;

/** Reads who one peer is. */
final class PeerReader {
  private static final int DEFAULT_MAX_RATE = 50;

  private PeerReader() {}

  static Peer read(String name, Setting peer, String ownKmsUri) {
    Peer.Security security = peer.require("security").oneOf(Peer.Security.class);
    IdentitySet identities = identities(peer.require("identities"));
    return new Peer(
        ConfigReader.checkedName(name, peer),
        security,
        identities,
        peer.get("identity-map").map(PeerReader::identityMap).orElse(IdentityMap.NONE),
        peer.section("group-servers").list(server -> server(server, identities)),
        GroupReader.gms(peer, identities),
        DataReader.read(peer, security),
        security == Peer.Security.MIKEY_SAKKE
            ? KeyingReader.read(peer, identities, ownKmsUri)
            : noKeying(peer),
        peer.get("tls").map(PeerReader::tls),
        peer.get("access-tokens").map(TokenIssuerReader::read),
        peer.get("max-rate").map(rate -> rate.integer(1, 100_000)).orElse(DEFAULT_MAX_RATE));
  }

  static IdentitySet identities(Setting setting) {
    if (setting.list().isEmpty()) {
      throw setting.error("needs at least one identity or pattern");
    }
    return new IdentitySet(setting.list(pattern -> pattern.parse(IdentityPattern::new)));
  }

  private static PeerKeying noKeying(Setting peer) {
    refuseMcKeys(peer, KeyingReader.KEYS);
    return PeerKeying.NONE;
  }

  static void refuseMcKeys(Setting section, Iterable<String> keys) {
    for (String key : keys) {
      if (section.get(key).isPresent()) {
        throw section.require(key).error("only a peer with \"security: mikey-sakke\" has this");
      }
    }
  }

  static String server(Setting server, IdentitySet identities) {
    if (!server.parse(IdentityPattern::new).isLiteral()) {
      throw server.expected("one URI, with no pattern");
    } else if (!identities.contains(server.text())) {
      throw server.error(quote(server.text()) + " is not among the peer's identities");
    }
    return server.text();
  }

  private static IdentityMap identityMap(Setting setting) {
    Map<String, String> entries = new LinkedHashMap<>();
    setting.entries().forEach((id, name) -> entries.put(id, name.text()));
    try {
      return new IdentityMap(entries);
    } catch (IllegalArgumentException e) {
      throw setting.error(String.valueOf(e.getMessage()));
    }
  }

  static PeerTls tls(Setting tls) {
    List<X509Certificate> anchors =
        tls.require("trust").list().stream().flatMap(file -> certificates(file).stream()).toList();
    if (anchors.isEmpty()) {
      throw tls.require("trust").error("needs at least one certificate");
    }
    return new PeerTls(anchors, tls.section("names").list(Setting::text));
  }

  /** The X.509 certificates in a PEM or DER file. */
  static List<X509Certificate> certificates(Setting file) {
    try {
      return UserFiles.certificates(file.path(), file.fileContent(UserFiles.MAX_PEM_OCTETS));
    } catch (IOException e) {
      throw file.error(UserFiles.explain(e));
    }
  }
}
