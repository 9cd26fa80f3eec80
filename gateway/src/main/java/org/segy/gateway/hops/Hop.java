package org.segy.gateway.hops;

import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.segy.gateway.hops.HopSettings.SpkUse;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.McService;
import org.segy.gateway.signalling.Multipart;
import org.segy.gateway.signalling.XmlProtection;
import org.segy.gateway.sip.SipRequest;
import org.segy.mikeysakke.keys.TransportedKey;

/**
 * The hop to one peer, for the length of one call or message. It holds its own copy of the SPK, so
 * a call outlasts both a new SPK and the loss of the HSM. It is safe on any thread.
 */
public final class Hop implements AutoCloseable {
  private final Peer peer;
  private final HopSettings settings;
  private final Optional<TransportedKey> spk;
  private final Optional<XmlProtection> xml;

  Hop(Peer peer, HopSettings settings, Optional<TransportedKey> spk) {
    this.peer = peer;
    this.settings = settings;
    this.spk = spk;
    this.xml = spk.map(key -> xmlProtection(key, settings));
  }

  private static XmlProtection xmlProtection(TransportedKey spk, HopSettings settings) {
    Set<XmlProtection.Mode> modes = EnumSet.noneOf(XmlProtection.Mode.class);
    if (settings.spk().uses().contains(SpkUse.CONFIDENTIALITY)) {
      modes.add(XmlProtection.Mode.CONFIDENTIALITY);
    }
    if (settings.spk().uses().contains(SpkUse.INTEGRITY)) {
      modes.add(XmlProtection.Mode.INTEGRITY);
    }
    String own = settings.spk().keyName().orElse(settings.gatewayPsi());
    return new XmlProtection(spk, own, List.of(settings.psi(), settings.gatewayPsi()), modes);
  }

  public Peer peer() {
    return peer;
  }

  public HopSettings settings() {
    return settings;
  }

  /** The parts of a body from the peer, with their XML protection checked and removed. */
  public List<Body> open(Body body) throws RefusedException {
    List<Body> parts = Multipart.split(body);
    return xml.isPresent() ? xml.get().remove(parts) : parts;
  }

  /** One body for the peer, with its XML protected. */
  public Body seal(List<Body> parts) {
    return Multipart.join(xml.map(protection -> protection.add(parts)).orElse(parts));
  }

  /** A request from the gateway's PSI to the peer's, as between two MC servers. */
  public SipRequest request(String method, McService service, Headers more, Body sealed) {
    String own = settings.gatewayPsi();
    Headers headers =
        service.requestHeaders().with("P-Asserted-Identity", "<" + own + ">").with(more);
    return new SipRequest(method, settings.psi(), own, settings.psi(), headers, sealed);
  }

  /** The SPK, on loan, if it keeps signalling confidential. */
  public Optional<TransportedKey> signallingKey() {
    return spk.filter(key -> settings.spk().uses().contains(SpkUse.CONFIDENTIALITY));
  }

  /** The SPK, on loan, if it protects floor control. */
  public Optional<TransportedKey> floorKey() {
    return spk.filter(key -> settings.spk().uses().contains(SpkUse.FLOOR_CONTROL));
  }

  @Override
  public void close() {
    xml.ifPresent(XmlProtection::close);
    spk.ifPresent(TransportedKey::close);
  }
}
