package org.segy.lab.pool;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.pool.RunningPair.assertHeard;
import static org.segy.lab.pool.RunningPair.connect;
import static org.segy.lab.pool.RunningPair.eventually;

import java.net.URLEncoder;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.segy.gateway.policy.Peer;
import org.segy.lab.TlsIdentity;
import org.segy.lab.calls.Conversation;
import org.segy.lab.calls.Handset;
import org.segy.lab.calls.Line;
import org.segy.lab.calls.SipText;
import org.segy.lab.calls.Site;
import org.segy.lab.calls.Station;

/** The example in config/kamailio, and what the nodes believe of it. */
abstract class DispatcherCases {
  private final Pair pair;

  DispatcherCases(RunningPair running) throws Exception {
    this.pair = running.mended();
  }

  @Test
  void callsAreSpreadOverTheNodesAndOutliveTheDispatcher() throws Exception {
    Set<String> used = new HashSet<>();
    eventually(
        () -> {
          try (Conversation call = connect(pair.radio, pair.police)) {
            used.add(call.caller().voice().gateway().getHostString());
            assertThat(call.callee().offer().text())
                .doesNotContain("Segy-Origin", Kamailio.HOST + ":");
            call.hangUp();
          }
          assertThat(used).hasSize(2);
        });

    try (Conversation call = connect(pair.police, pair.fire)) {
      String host = call.caller().voice().gateway().getHostString();
      Node node =
          pair.nodes.stream().filter(each -> each.host().equals(host)).findFirst().orElseThrow();
      pair.straightTo(node, pair.fire.site());
      pair.kamailio.stop();
      try {
        assertHeard(call);
        assertThat(call.callee().hangUp()).isEqualTo(200);
        eventually(
            () ->
                assertThat(call.caller().line().heard())
                    .anyMatch(message -> message.isRequest("BYE")));
      } finally {
        pair.kamailio.start();
      }
    }
  }

  @Test
  void aCancelReachesTheCallee() throws Exception {
    Site police = pair.police.site();
    try (Conversation call =
        new Conversation(police, police.uri("al"), pair.radio, pair.radio.site().uri("bo"))) {
      call.ring().respond(180);
      call.caller().awaitProgress();
      call.caller().line().cancel(call.caller().offer());
      call.callee().awaitEnd("CANCEL");
      assertThat(call.caller().awaitOutcome().status()).isEqualTo(487);
    }
  }

  @Test
  void aPeerCannotSpeakForAnother() throws Exception {
    String forged = origin("127.0.0.2:5061;transport=tls", pair.police.site().agency().tls());
    Site fire = pair.fire.site();
    assertThat(dialAsPolice(fire, forged).header("Warning")).contains("141 user unknown");
    pair.straightTo(pair.nodes.get(0), fire);
    assertThat(dialAsPolice(fire, forged).header("Warning")).contains("141 user unknown");
  }

  @Test
  void aStrangerAndAPeerThatIsNotListedAreRefused() throws Exception {
    try (Site stranger = Site.plain("radio", Peer.Security.NONE, new Station("127.0.0.9", "udp"))) {
      pair.viaDispatcher(stranger);
      assertThat(probe(stranger.station(), "Segy-Origin: <sip:127.0.0.4:5060;transport=udp>"))
          .isEqualTo(403);
    }
    assertThat(probe(pair.radio.site().station())).isEqualTo(200);
    assertThat(probe(pair.depot.site().station())).isEqualTo(403);
    pair.straightTo(pair.nodes.get(0), pair.depot.site());
    assertThat(probe(pair.depot.site().station())).isEqualTo(200);
  }

  @Test
  void aNodeJudgesWhatTheDispatcherReports() throws Exception {
    TlsIdentity police = pair.police.site().agency().tls();
    String genuine = origin("127.0.0.2:1;transport=tls", police);
    try (Station front = new Station(Kamailio.HOST, "tls")) {
      front.aimAt(
          pair.nodes.get(0).address("tls"), pair.kamailio.identity().context(pair.trustFile()));
      assertThat(probe(front, genuine)).isEqualTo(200);
      assertThat(probe(front, genuine, genuine)).isEqualTo(403);
      for (String bad :
          List.of(
              origin("127.0.0.2:1;transport=tls", TlsIdentity.selfSigned("mc.police.example")),
              origin("127.0.0.2:1;transport=tls", pair.kamailio.identity()),
              origin("127.0.0.2:1;transport=tcp", police),
              "Segy-Origin: <sip:127.0.0.4:1;transport=tls>",
              "Segy-Origin: <sip:127.0.0.2:1;transport=tls>;certificate=\"%zz\"",
              "Segy-Origin: police")) {
        assertThat(probe(front, bad)).as(bad).isEqualTo(403);
      }
      Line line = front.open("sip:al@police.example", "sip:bo@radio.example");
      assertThat(line.awaitResponse(line.request("MESSAGE", List.of(), ""), 200).status())
          .isEqualTo(403);
    }
  }

  @Test
  void aDialogsRequestIsRelayedToNoHostButANode() throws Exception {
    Station radio = pair.radio.site().station();
    Line line = radio.open("sip:al@radio.example", pair.depot.site().station().address());
    String bye =
        """
        BYE %s SIP/2.0
        Via: SIP/2.0/UDP %s;branch=z9hG4bK1
        From: <sip:al@radio.example>;tag=1
        To: <sip:bo@depot.example>;tag=2
        Call-ID: %s
        CSeq: 1 BYE
        Content-Length: 0

        """
            .formatted(pair.depot.site().station().address(), radio.hostAndPort(), line.callId());
    radio.send(bye.replace("\n", "\r\n").getBytes(UTF_8));
    eventually(
        () ->
            assertThat(line.heard())
                .anyMatch(answer -> answer.text().startsWith("SIP/2.0 481 Call/Transaction")));
  }

  private static String origin(String source, TlsIdentity client) {
    return "Segy-Origin: <sip:%s>;certificate=\"%s\""
        .formatted(source, URLEncoder.encode(client.pem(), UTF_8));
  }

  private static int probe(Station station, String... headers) throws Exception {
    Line line = station.open("sip:probe@lab.example", "sip:gateway.example");
    return line.awaitResponse(line.request("OPTIONS", List.of(headers), ""), 200).status();
  }

  private SipText dialAsPolice(Site site, String header) throws Exception {
    try (Handset caller = site.handset(pair.police.site().uri("al"), pair.radio.site().uri("bo"))) {
      return caller.dial(header).awaitOutcome();
    }
  }
}
