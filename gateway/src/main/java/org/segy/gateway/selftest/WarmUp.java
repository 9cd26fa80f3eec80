package org.segy.gateway.selftest;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.net.InetAddress;
import java.security.SecureRandom;
import java.util.List;
import java.util.Set;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.PartnerCertificate;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.McInfo;
import org.segy.gateway.signalling.McService;
import org.segy.gateway.signalling.Multipart;
import org.segy.gateway.signalling.ResourceLists;
import org.segy.gateway.signalling.Sdp;
import org.segy.gateway.signalling.XmlProtection;
import org.segy.gateway.sip.Parsers;
import org.segy.kms.selftest.Rehearsal;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

/** Does beforehand what would make the first call slow. It uses none of the gateway's keys. */
public final class WarmUp {
  private static final int HANDSHAKES = 8;
  private static final int INVITES = 150;
  private static final String USER = "sip:user@host.invalid";
  private static final String SDP =
      """
      v=0
      o=- 1 1 IN IP4 192.0.2.1
      s=-
      c=IN IP4 192.0.2.1
      t=0 0
      m=audio 4000 RTP/AVP 96
      a=rtpmap:96 AMR-WB/16000
      m=application 4002 udp MCPTT
      a=fmtp:MCPTT mc_priority=1
      """;

  private WarmUp() {}

  /** Has the JVM compile the re-wrap. */
  public static void arithmetic() throws RefusedException {
    if (!Rehearsal.succeeds()) {
      throw SelfTests.failed("MIKEY-SAKKE");
    }
  }

  /** Loads and compiles TLS, and the code that reads and writes an INVITE and its bodies. */
  public static void signalling() throws RefusedException {
    if (!TlsRehearsal.succeeds(HANDSHAKES)) {
      throw SelfTests.failed("TLS");
    }
    try (TransportedKey spk = TransportedKey.random(KeyType.SPK, new SecureRandom());
        XmlProtection xml =
            new XmlProtection(spk, USER, List.of(USER), Set.of(XmlProtection.Mode.values()))) {
      for (int i = 0; i < INVITES; i++) {
        Parsers.warmUp();
        writeAndRead(xml);
      }
    }
  }

  private static void writeAndRead(XmlProtection xml) throws RefusedException {
    Sdp offer = Sdp.parse(Body.of(Sdp.MEDIA_TYPE, SDP.getBytes(US_ASCII)));
    List<Body> clear =
        List.of(
            offer.toBody(InetAddress.getLoopbackAddress(), 1, 1),
            McInfo.EMPTY.with(McInfo.Field.REQUEST_URI, USER).toBody(McService.MCPTT),
            ResourceLists.toBody(List.of(USER)));
    List<Body> parts = xml.remove(Multipart.split(Multipart.join(xml.add(clear))));
    McInfo.find(parts, McService.MCPTT);
    ResourceLists.find(parts);
  }

  /** The first encapsulation under a KMS builds that KMS's table. */
  public static void tables(Boundary boundary) {
    try (Secret zeros = Secret.takeFrom(new byte[TransportedKey.OCTETS])) {
      for (Peer peer : boundary.peers()) {
        for (PartnerCertificate entry : peer.keying().certificates()) {
          entry.domain().encryptionKey().encapsulate(new byte[] {1}, zeros);
        }
      }
    }
  }
}
