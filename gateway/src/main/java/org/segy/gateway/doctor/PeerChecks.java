package org.segy.gateway.doctor;

import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLException;
import org.segy.gateway.config.Config;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.keys.PeerClocks;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.ClientTrust;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.sip.BoundaryTls;
import org.segy.gateway.sip.Ping;
import org.segy.gateway.sip.SipAddress;
import org.segy.gateway.sip.SipPeer;
import org.segy.gateway.sip.SipResponse;
import org.segy.gateway.sip.SipTls;
import org.segy.gateway.sip.Transport;
import org.segy.hsm.TlsKey;

/** Sends one OPTIONS request to each SIP address in the configuration, and nothing else. */
record PeerChecks(Findings findings, Config config, Clock clock) {

  void run(Optional<TlsKey> key) {
    Boundary boundary = config.boundary();
    List<KeyManager> keys = key.<KeyManager>map(TlsKey::keyManager).stream().toList();
    SipTls tls =
        new BoundaryTls(
            keys, key::isPresent, new ClientTrust(() -> boundary, refusal -> {}), () -> boundary);
    for (Peer peer : boundary.peers()) {
      if (boundary.routes().stream()
          .noneMatch(route -> List.of(route.from(), route.to()).contains(peer.name()))) {
        findings.warn("no route leads to or from " + peer, "add one under routes");
      }
      HopSettings hop = config.calls().peers().get(peer.name());
      if (hop != null) {
        hop.sip().addresses().forEach(address -> ping(hop.sip(), address, tls));
      }
    }
  }

  private void ping(SipPeer peer, SipAddress address, SipTls tls) {
    String subject = peer.name() + " at " + address;
    if (address.transport() == Transport.TLS && !tls.hasKey()) {
      findings.warn(subject + " was not tried", "mend the TLS key first");
      return;
    }
    try {
      SipResponse answer = Ping.send(peer, address, config.calls().listeners(), tls);
      if (answer.status() == 503) {
        findings.fail(subject + " answers 503", "ask its operator why it takes no calls");
      } else {
        findings.ok(subject + " answers OPTIONS with " + answer.status());
      }
      answer.headers().first("Date").ifPresent(date -> compareClock(peer.name(), date));
    } catch (IOException e) {
      String cause = e.getMessage() == null ? e.getClass().getSimpleName() : e.getMessage();
      findings.fail(subject + " does not answer: " + cause, remedy(e, address));
    }
  }

  private static String remedy(IOException failure, SipAddress address) {
    if (failure instanceof SSLException) {
      return "check its tls.trust and tls.names here, and that it trusts what segy tls cert prints";
    } else if (failure instanceof SocketTimeoutException && address.transport() == Transport.UDP) {
      return "check the firewalls, and that it answers OPTIONS from any port of this machine";
    }
    return "check the address and the firewalls, and that its server runs and admits this gateway";
  }

  private void compareClock(String peer, String date) {
    try {
      Instant theirs = DateTimeFormatter.RFC_1123_DATE_TIME.parse(date, Instant::from);
      Duration apart = Duration.between(clock.instant(), theirs).abs();
      String text = "the clock of " + peer + " is " + apart.toSeconds() + " s from this one";
      if (apart.compareTo(PeerClocks.TOLERANCE) <= 0) {
        findings.ok(text);
      } else {
        findings.warn(text, "synchronise both; past clock-window, its calls are refused");
      }
    } catch (DateTimeParseException e) {
      // The header is optional, so one that cannot be read is as good as none.
    }
  }
}
