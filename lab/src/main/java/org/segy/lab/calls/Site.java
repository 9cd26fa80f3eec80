package org.segy.lab.calls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.policy.Peer.Security;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Multipart;
import org.segy.gateway.signalling.XmlProtection;
import org.segy.lab.Agency;
import org.segy.lab.DevGateway;
import org.segy.lab.ServeProcess;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.TransportedKey;

/**
 * A simulated peer that takes calls: an MC agency, an interworking function or a plain SIP system.
 */
public final class Site implements AutoCloseable {
  private static final String GATEWAY_PSI = "sip:mcptt@gateway.example";

  private final Agency agency;
  private final Security security;
  private final boolean plain;
  private final Station station;
  private Optional<TransportedKey> spk = Optional.empty();
  private String farPsi = GATEWAY_PSI;
  private String gatewayHost = "127.0.0.1";
  private @Nullable KmsDomain gatewayKms;

  private Site(Agency agency, Security security, boolean plain, Station station) {
    this.agency = agency;
    this.security = security;
    this.plain = plain;
    this.station = station;
  }

  public static Site mc(Agency agency, Station station) {
    return new Site(agency, Security.MIKEY_SAKKE, false, station);
  }

  /** MC signalling, with no MC security. */
  public static Site interworking(String name, Station station) {
    return new Site(new Agency(name), Security.NONE, false, station);
  }

  public static Site plain(String name, Security security, Station station) {
    return new Site(new Agency(name), security, true, station);
  }

  /** Protects its XML and floor control under a new SPK. */
  public Site withSpk() {
    spk = Optional.of(TransportedKey.random(KeyType.SPK, new SecureRandom()));
    return this;
  }

  /** Uses another of the gateway's addresses. */
  public Site facing(String host) {
    gatewayHost = host;
    return this;
  }

  public Agency agency() {
    return agency;
  }

  public Station station() {
    return station;
  }

  public Security security() {
    return security;
  }

  public boolean isPlain() {
    return plain;
  }

  public Optional<TransportedKey> spk() {
    return spk;
  }

  public KmsDomain gatewayKms() {
    return Objects.requireNonNull(gatewayKms);
  }

  public String uri(String user) {
    return agency.uri(user);
  }

  String psi() {
    return uri("mcptt");
  }

  /** Its entry for {@code peers}. More keys may follow, indented by four spaces. */
  public String enrol(Path directory) throws IOException {
    String entry = agency.enrol(directory);
    if (security != Security.MIKEY_SAKKE) {
      entry =
          entry
              .replace("mikey-sakke", security == Security.SDES ? "sdes" : "none")
              .replaceAll(" +(kms-certificates|group-servers):.*\n", "");
    }
    return entry
        + "    sip: \"%s\"\n    local-address: \"%s\"\n".formatted(station.address(), gatewayHost)
        + "    psi: %s\n    gateway-psi: %s\n".formatted(psi(), GATEWAY_PSI)
        + (station.transport().equals("tls") ? "" : "    insecure-transport: true\n")
        + (plain ? "    signalling: plain\n" : "")
        + (spk.isPresent() ? "    spk: [confidentiality, integrity, floor-control]\n" : "");
  }

  /** Hands its SPK to {@code segy spk seal}, as an operator would. */
  public void sealSpk(DevGateway gateway) throws IOException {
    TransportedKey key = spk.orElseThrow();
    HexFormat hex = HexFormat.of();
    Path file = gateway.directory().resolve(agency.name() + ".spk");
    Files.writeString(
        file,
        "key: %s\nid: %s\nrand: %s\n"
            .formatted(key.key().expose(hex::formatHex), key.id(), hex.formatHex(key.rand())));
    gateway.run("spk", "seal", "--peer", agency.name(), file.toString()).outIfDone();
    Files.delete(file);
  }

  /** Imports the gateway's certificates, so that it can answer a gateway that has just started. */
  public void trust(DevGateway gateway) throws IOException {
    gatewayKms = gateway.kms();
    station.secureWith(agency.tls().context(gateway.tlsCertificate()));
  }

  /** Imports the gateway's certificates, and finds its port. */
  public void join(DevGateway gateway, ServeProcess service) throws IOException {
    gatewayKms = gateway.kms();
    station.aimAt(
        listener(service, gatewayHost, station.transport()),
        agency.tls().context(gateway.tlsCertificate()));
  }

  /** Has two sites call each other with no gateway, under the first one's SPK. */
  public static void link(Site one, Site other, Path directory) throws IOException {
    other.spk = one.spk;
    one.face(other, directory);
    other.face(one, directory);
  }

  private void face(Site far, Path directory) throws IOException {
    Path trusted = Files.writeString(directory.resolve(far + "-tls.pem"), far.agency.tls().pem());
    farPsi = far.psi();
    gatewayKms = far.agency.kms();
    station.aimAt(far.station.socketAddress(), agency.tls().context(trusted));
  }

  /** Where a running gateway listens for SIP. */
  public static InetSocketAddress listener(ServeProcess service, String host, String transport)
      throws IOException {
    InetAddress address = InetAddress.getAllByName(host)[0];
    String line =
        "SIP/" + transport + " on " + Pattern.quote(address.getHostAddress()) + " port (\\d+)";
    return new InetSocketAddress(
        address, Integer.parseInt(SipText.find(line, service.log()).orElseThrow()));
  }

  /** A handset that is about to call. Both are named as this site knows them. */
  public Handset handset(String caller, String callee) throws IOException {
    Line line = plain ? station.open(caller, callee) : station.open(psi(), farPsi);
    return new Handset(this, line, caller, List.of(callee), true);
  }

  /** The handset that the next call rings. */
  public Handset ringing() throws IOException, InterruptedException {
    Line line = station.awaitArrival();
    return Handset.ringing(this, line, line.awaitRequest("INVITE"));
  }

  /** Joins parts into a body, under the SPK if it has one. */
  public Body seal(List<Body> parts) {
    return Multipart.join(xml().map(protection -> protection.add(parts)).orElse(parts));
  }

  /**
   * The text of all the parts of a message, with their signatures checked and their XML decrypted.
   */
  public String open(SipText message) throws IOException {
    try {
      List<Body> parts =
          Multipart.split(
              Body.of(message.header("Content-Type"), message.body().getBytes(ISO_8859_1)));
      StringBuilder text = new StringBuilder();
      for (Body part : xml().isPresent() ? xml().get().remove(parts) : parts) {
        text.append(new String(part.octets(), ISO_8859_1)).append('\n');
      }
      return text.toString();
    } catch (RefusedException e) {
      throw new IOException(agency.name() + " cannot read a body: " + e.getMessage(), e);
    }
  }

  private Optional<XmlProtection> xml() {
    return spk.map(
        key -> new XmlProtection(key, psi(), List.of(farPsi), Set.of(XmlProtection.Mode.values())));
  }

  @Override
  public String toString() {
    return agency.name();
  }

  @Override
  public void close() {
    station.close();
  }
}
