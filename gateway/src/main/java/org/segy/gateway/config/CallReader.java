package org.segy.gateway.config;

import static org.segy.kms.text.Text.quote;

import java.net.InetAddress;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.segy.gateway.calls.CallSettings;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.hops.HopSettings.CsIds;
import org.segy.gateway.hops.HopSettings.Signalling;
import org.segy.gateway.hops.HopSettings.SpkUse;
import org.segy.gateway.media.MediaSettings;
import org.segy.gateway.media.srtp.GroupTrailer;
import org.segy.gateway.signalling.IpLiteral;
import org.segy.gateway.sip.SipAddress;
import org.segy.gateway.sip.SipPeer;
import org.segy.gateway.sip.Transport;

/** Reads {@code listen.sip}, {@code media}, and how each peer is called. */
final class CallReader {
  private static final Pattern PORTS = Pattern.compile("(\\d{1,5})\\h*-\\h*(\\d{1,5})");
  private static final String HOST = "(\\[[\\p{XDigit}:.]+]|[A-Za-z0-9.-]+)";
  private static final int DEFAULT_MAX_CALLS = 500;
  private static final int DEFAULT_EMERGENCY_CALLS = 25;
  private static final int MOST_CALLS = 10_000;
  private static final Duration DEFAULT_PROBE_INTERVAL = Duration.ofSeconds(30);
  private static final Duration DEFAULT_SESSION_INTERVAL = Duration.ofMinutes(30);

  private final List<SipAddress> listeners;
  private final Optional<InetAddress> mediaAddress;
  private final String kmsUri;
  private final Map<String, HopSettings> peers = new LinkedHashMap<>();

  private CallReader(Setting root, String kmsUri) {
    this.listeners = root.section("listen").section("sip").list(CallReader::listener);
    this.mediaAddress = root.section("media").get("address").map(CallReader::ip);
    this.kmsUri = kmsUri;
  }

  static CallSettings read(Setting root, String kmsUri) {
    CallReader reader = new CallReader(root, kmsUri);
    root.section("peers").entries().forEach(reader::addPeer);
    return new CallSettings(
        reader.listeners, media(root.section("media")), Map.copyOf(reader.peers));
  }

  private static SipAddress listener(Setting setting) {
    SipAddress address = setting.parse(SipAddress::parse);
    if (address.ip().isEmpty()) {
      throw setting.expected("an IP address of this host");
    }
    return address;
  }

  private static MediaSettings media(Setting media) {
    MediaSettings range =
        media.get("ports").map(CallReader::ports).orElse(MediaSettings.of(30_000, 39_999));
    int dscp = media.get("dscp").map(value -> value.integer(0, 63)).orElse(range.dscp());
    return new MediaSettings(range.firstPort(), range.lastPort(), dscp, range.threads());
  }

  private static MediaSettings ports(Setting setting) {
    Matcher range = PORTS.matcher(setting.text());
    if (!range.matches()) {
      throw setting.expected("a range such as 30000-39999");
    }
    return setting.parse(
        text ->
            MediaSettings.of(Integer.parseInt(range.group(1)), Integer.parseInt(range.group(2))));
  }

  /** The keys are read, and so checked, even for a peer that has no address yet. */
  private void addPeer(String name, Setting peer) {
    SipPeer sip = sip(name, peer);
    Optional<SipAddress> first = sip.addresses().stream().findFirst();
    Optional<SipAddress> local = first.flatMap(address -> sip.localEnd(address, listeners));
    String ownHost = kmsUri.matches(HOST) ? kmsUri : local.map(SipAddress::host).orElse("");
    Signalling signalling =
        peer.get("signalling").map(kind -> kind.oneOf(Signalling.class)).orElse(Signalling.MC);
    HopSettings settings =
        new HopSettings(
            sip,
            signalling,
            peer.get("psi")
                .map(CallReader::psi)
                .orElse("sip:mcptt@" + first.map(SipAddress::host).orElse("")),
            peer.get("gateway-psi").map(CallReader::psi).orElse("sip:mcptt@" + ownHost),
            peer.flag("controls-calls"),
            spk(peer, signalling),
            peerMedia(peer, sip, local),
            peer.get("max-calls").map(cap -> cap.integer(0, MOST_CALLS)).orElse(DEFAULT_MAX_CALLS),
            peer.get("emergency-calls")
                .map(cap -> cap.integer(0, MOST_CALLS))
                .orElse(DEFAULT_EMERGENCY_CALLS));
    if (first.isPresent()) {
      peers.put(name, settings);
    }
  }

  private SipPeer sip(String name, Setting peer) {
    boolean insecure = peer.flag("insecure-transport");
    SipPeer sip =
        new SipPeer(
            name,
            peer.section("sip").list(address -> address.parse(SipAddress::parse)).stream()
                .distinct()
                .toList(),
            peer.get("local-address").map(CallReader::ip),
            peer.get("probe-interval")
                .map(time -> time.duration(Duration.ZERO, Duration.ofHours(1)))
                .orElse(DEFAULT_PROBE_INTERVAL),
            peer.get("session-interval")
                .map(time -> time.duration(Duration.ofSeconds(90), Duration.ofHours(2)))
                .orElse(DEFAULT_SESSION_INTERVAL));
    for (Setting setting : peer.section("sip").list()) {
      SipAddress address = setting.parse(SipAddress::parse);
      boolean tls = address.transport() == Transport.TLS;
      if (!tls && !insecure) {
        throw setting.error(
            "use transport=tls, or set \"insecure-transport: true\" to know the peer by its address");
      } else if (tls && peer.get("tls").isEmpty()) {
        throw setting.error("needs the peer's tls.trust");
      } else if (sip.localEnd(address, listeners).isEmpty()) {
        throw setting.error(
            "listen.sip has no %s listener of that IP version%s"
                .formatted(
                    tls ? "TLS" : "UDP or TCP",
                    sip.localAddress().isPresent() ? " on the local-address" : ""));
      }
      requireDistinct(sip, address, setting);
    }
    return sip;
  }

  /** Without TLS, a source must show which peer it is. */
  private void requireDistinct(SipPeer peer, SipAddress address, Setting where) {
    for (HopSettings earlier : peers.values()) {
      SipPeer other = earlier.sip();
      boolean apart =
          peer.localAddress().isPresent()
              && other.localAddress().isPresent()
              && !peer.localAddress().equals(other.localAddress());
      if (!apart && other.addresses().stream().anyMatch(theirs -> looksTheSame(address, theirs))) {
        throw where.error(
            "cannot be told apart from "
                + other.name()
                + " on the same host; use TLS, or give each a local-address");
      }
    }
  }

  private static boolean looksTheSame(SipAddress one, SipAddress other) {
    boolean byPort =
        one.transport() == Transport.UDP
            && other.transport() == Transport.UDP
            && one.port() != other.port();
    return one.transport() != Transport.TLS
        && other.transport() != Transport.TLS
        && one.host().equals(other.host())
        && !byPort;
  }

  private static HopSettings.Spk spk(Setting peer, Signalling signalling) {
    Set<SpkUse> uses = Set.copyOf(peer.section("spk").list(use -> use.oneOf(SpkUse.class)));
    if (!uses.isEmpty() && signalling != Signalling.MC) {
      throw peer.require("spk").error("only MC signalling can use an SPK");
    }
    return new HopSettings.Spk(uses, peer.get("spk-key-name").map(Setting::text));
  }

  private HopSettings.Media peerMedia(Setting peer, SipPeer sip, Optional<SipAddress> localSip) {
    Setting ids = peer.section("cs-ids");
    CsIds usual = CsIds.STANDARD;
    CsIds csIds =
        new CsIds(
            csId(ids, "caller", usual.caller()),
            csId(ids, "callee", usual.callee()),
            csId(ids, "group", usual.group()),
            csId(ids, "spk", usual.spk()));
    if (csIds.caller() == csIds.callee()) {
      throw ids.error(
          "the caller and the callee must differ, or both directions would share a key");
    }
    InetAddress address =
        peer.get("media-address")
            .map(CallReader::ip)
            .or(sip::localAddress)
            .or(() -> mediaAddress)
            .or(() -> localSip.flatMap(SipAddress::ip))
            .orElse(InetAddress.getLoopbackAddress());
    GroupTrailer trailer =
        peer.get("group-trailer")
            .map(form -> form.oneOf(GroupTrailer.class))
            .orElse(GroupTrailer.LONG_MKI_AND_ROC);
    return new HopSettings.Media(address, peer.flag("any-media-port"), csIds, trailer);
  }

  private static int csId(Setting ids, String key, int usual) {
    return ids.get(key).map(id -> id.integer(0, 255)).orElse(usual);
  }

  static String psi(Setting setting) {
    if (!setting.text().matches("sips?:([\\w.!~*'()&=+$%-]+@)?" + HOST + "(:\\d{1,5})?")) {
      throw setting.expected("a SIP URI such as sip:mcptt@agency.example");
    }
    return setting.text();
  }

  private static InetAddress ip(Setting setting) {
    return IpLiteral.parse(setting.text())
        .filter(address -> !address.isAnyLocalAddress() && !address.isMulticastAddress())
        .orElseThrow(
            () -> setting.error(quote(setting.text()) + " is not one IP address of this host"));
  }
}
