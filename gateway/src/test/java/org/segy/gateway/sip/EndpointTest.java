package org.segy.gateway.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ZERO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.segy.gateway.sip.RawPeer.header;
import static org.segy.gateway.sip.RawPeer.readHead;
import static org.segy.gateway.sip.RawPeer.response;
import static org.segy.gateway.sip.TestEndpoint.next;
import static org.segy.gateway.sip.TestEndpoint.peer;

import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;

class EndpointTest {
  private final BlockingQueue<Exchange> received = new LinkedBlockingQueue<>();
  private final BlockingQueue<SipResponse> outcomes = new LinkedBlockingQueue<>();
  private RawPeer police;
  private RawPeer radio;
  private TestEndpoint gateway;

  @BeforeEach
  void start() throws IOException {
    police = new RawPeer("127.0.0.2");
    radio = new RawPeer("127.0.0.3");
    gateway =
        new TestEndpoint(
            peer("police", ZERO, police.address()), peer("radio", ZERO, radio.address()));
    gateway.sip.handle("MESSAGE", this::accept);
    gateway.sip.handle(
        "PUBLISH",
        exchange -> {
          throw new IllegalStateException("a handler that fails");
        });
    gateway.start(police, radio);
  }

  @AfterEach
  void stop() {
    gateway.close();
    police.close();
    radio.close();
  }

  private void accept(Exchange exchange) {
    received.add(exchange);
    exchange.respond(SipResponse.of(202));
  }

  private static SipRequest request(String method, Headers headers, Body body) {
    return new SipRequest(
        method, "sip:psi@a.example", "sip:gw@gw.example", "sip:psi@a.example", headers, body);
  }

  private static void write(Socket tcp, String text) throws IOException {
    tcp.getOutputStream().write(text.getBytes(ISO_8859_1));
  }

  @Test
  void deliversExactOctetsAndAwkwardHeadersOnceWithThePeer() throws Exception {
    String message =
        police.request(
            "MESSAGE", "c", 1, "", "Expires: 4294967295", "c: a/b", "", "\0\u00ff\r\n\r\n");

    assertThat(police.ask(message)).startsWith("SIP/2.0 202");
    assertThat(police.ask(message)).startsWith("SIP/2.0 202");

    Exchange exchange = next(received);
    assertThat(exchange.peer()).isEqualTo("police");
    assertThat(exchange.request().headers()).isEqualTo(Headers.of("Expires", "4294967295"));
    assertThat(exchange.request().body().mediaType()).isEqualTo("a/b");
    assertThat(exchange.request().body().octets()).containsExactly(0, -1, 13, 10, 13, 10);
    assertThat(received).isEmpty();
    gateway.assertIdle();
  }

  @Test
  void repeatsARequestUntilItsOwnPeerAnswers() throws Exception {
    SipRequest publish =
        request("PUBLISH", Headers.of("Expires", "4294967295"), Body.of("a/b", new byte[] {0, -1}));
    gateway.run(() -> gateway.sip.send("police", publish, outcomes::add));
    String sent = police.await("PUBLISH");
    radio.send(response(sent, 403));
    radio.ask(radio.request("OPTIONS", "sync", 1, ""));

    gateway.pass(0.6);
    assertThat(police.await("PUBLISH"))
        .isEqualTo(sent)
        .contains("Expires: 4294967295")
        .endsWith("\r\n\r\n\0\u00ff");
    police.send(response(sent, 200));

    assertThat(next(outcomes).status()).isEqualTo(200);
    assertThat(gateway.dropped("stray-response")).isEqualTo(1);
    gateway.assertIdle();
  }

  @Test
  void reportsSilenceAndAnUnwritableUri() throws Exception {
    SipRequest injected =
        new SipRequest("MESSAGE", "sip:a@b", "sip:a@b>;x=<", "sip:a@b", Headers.NONE, Body.NONE);
    gateway.run(() -> gateway.sip.send("police", injected, outcomes::add));
    assertThat(next(outcomes).status()).isEqualTo(400);

    gateway.run(
        () ->
            gateway.sip.send("police", request("MESSAGE", Headers.NONE, Body.NONE), outcomes::add));
    gateway.pass(33);
    assertThat(next(outcomes).status()).isEqualTo(408);
    gateway.assertIdle();
    assertThat(outcomes).isEmpty();
  }

  @Test
  void takesANotifyThatOvertakesTheAnswerButOnlyFromThatPeer() throws Exception {
    SipRequest subscribe = request("SUBSCRIBE", Headers.of("Event", "xcap-diff"), Body.NONE);
    Dialog dialog =
        gateway.onLoop(
            () -> gateway.sip.subscribe("police", subscribe, "", this::accept, outcomes::add));
    String sent = police.await("SUBSCRIBE");

    assertThat(radio.ask(radio.requestAfter(sent, "NOTIFY", 1))).startsWith("SIP/2.0 481");
    assertThat(police.ask(police.requestAfter(sent, "NOTIFY", 2))).startsWith("SIP/2.0 202");
    assertThat(police.ask(police.requestAfter(sent, "NOTIFY", 1))).startsWith("SIP/2.0 500");
    police.send(response(sent, 200));
    assertThat(next(outcomes).status()).isEqualTo(200);

    gateway.run(dialog::close);
    assertThat(police.ask(police.requestAfter(sent, "NOTIFY", 3))).startsWith("SIP/2.0 481");
    gateway.assertIdle();
  }

  @Test
  void answersWhatNoHandlerShouldSee() throws Exception {
    assertThat(header(police.ask(police.request("OPTIONS", "a", 1, "")), "Allow"))
        .contains("MESSAGE");
    assertThat(police.ask(police.request("REGISTER", "b", 2, ""))).startsWith("SIP/2.0 405");
    assertThat(police.ask(police.request("CANCEL", "c", 3, ""))).startsWith("SIP/2.0 481");
    assertThat(police.ask(police.request("MESSAGE", "d", 4, "", "Max-Forwards: 0")))
        .startsWith("SIP/2.0 483");
    assertThat(police.ask(police.request("MESSAGE", "e", 5, "", "Require: 100rel")))
        .contains("Unsupported: 100rel");
    assertThat(police.ask(police.request("INVITE", "f", 6, "", "k: timer", "x: 5")))
        .contains("Min-SE: 90");
    assertThat(police.ask(police.request("PUBLISH", "g", 7, ""))).startsWith("SIP/2.0 500");
    assertThat(received).isEmpty();
    gateway.assertIdle();
  }

  @Test
  void answersTheSourceWhateverTheViaSays() throws Exception {
    SipAddress own = police.address();
    SipAddress other = radio.address();
    String request =
        police
            .request("MESSAGE", "c", 1, "")
            .replace(
                own.host() + ":" + own.port(),
                other.host() + ":" + other.port() + ";maddr=" + other.host());

    assertThat(police.ask(request)).startsWith("SIP/2.0 202").contains("received=127.0.0.2");
  }

  @Test
  void ignoresAnUnknownSource() throws Exception {
    try (RawPeer stranger = new RawPeer("127.0.0.9");
        Socket tcp = stranger.connect(gateway.tcp())) {
      stranger.talkTo(gateway.sip.listening().get(0));
      stranger.send(police.request("MESSAGE", "c", 1, ""));
      police.ask(police.request("OPTIONS", "sync", 1, ""));

      assertThat(tcp.getInputStream().read()).isEqualTo(-1);
      assertThat(gateway.dropped("unknown-source")).isEqualTo(2);
      assertThat(received).isEmpty();
    }
  }

  @Test
  void readsAMessageSplitAtEveryOctetWhileAnotherConnectionStalls() throws Exception {
    try (Socket stalled = police.connect(gateway.tcp());
        Socket tcp = police.connect(gateway.tcp())) {
      write(stalled, "MESSAGE sip:a@b SIP/2.0\r\nContent-Length: 50\r\n\r\nhalf");
      int length = police.request("MESSAGE", "c1000", 1, "", "", "\r\n\r\nbody").length();
      for (int cut = 1; cut < length; cut++) {
        String message = police.request("MESSAGE", "c" + (1000 + cut), 1, "", "", "\r\n\r\nbody");
        write(tcp, message.substring(0, cut));
        police.ask(
            police.request("OPTIONS", "sync", cut, "")); // Time for the first piece to be read.
        write(tcp, message.substring(cut));

        assertThat(readHead(tcp)).startsWith("SIP/2.0 202");
        assertThat(next(received).request().body().octets())
            .asString(ISO_8859_1)
            .isEqualTo("\r\n\r\nbody");
      }
    }
  }

  @Test
  void skipsABadOrOversizedMessageAndKeepsTheConnection() throws Exception {
    String smuggled = police.request("MESSAGE", "smuggled", 1, "");
    try (Socket tcp = police.connect(gateway.tcp())) {
      write(tcp, police.request("MESSAGE", "a", 1, "", "not a header", "", smuggled));
      assertThat(readHead(tcp)).startsWith("SIP/2.0 400");
      write(tcp, police.request("MESSAGE", "b", 1, "", "", "x".repeat(Frame.MAX_OCTETS)));
      assertThat(readHead(tcp)).startsWith("SIP/2.0 513");
      write(
          tcp,
          "\r\n\r\n" + police.request("OPTIONS", "c", 1, "").replace("l: 0", "Content-Length : 0"));
      assertThat(readHead(tcp)).startsWith("\r\nSIP/2.0 200");
      assertThat(received).isEmpty();

      write(
          tcp,
          police
              .request("MESSAGE", "d", 1, "", "Content-Length: 200000000")
              .replace("l: 0\r\n", ""));
      assertThat(tcp.getInputStream().read()).isEqualTo(-1);
    }
  }

  @Test
  void refusesARequestWhoseViaCannotBeCopiedIntoAResponse() throws Exception {
    String request = police.request("MESSAGE", "a", 1, "", "Via: SIP/2.0/UDP a.example;rport=x");

    assertThat(police.ask(request)).startsWith("SIP/2.0 400");
    assertThat(received).isEmpty();
  }

  /** A transaction that is remembered repeats its answer, To tag and all. */
  @Test
  void aFloodOfRefusalsDisplacesOnlyOlderRefusals() throws Exception {
    String accepted = police.ask(police.request("MESSAGE", "good", 1, ""));
    List<String> refusals = new ArrayList<>();
    for (int i = 0; i < 1100; i++) {
      refusals.add(police.ask(police.request("INFO", "flood", i, "")));
    }

    assertThat(police.ask(police.request("INFO", "flood", 0, ""))).isNotEqualTo(refusals.get(0));
    assertThat(police.ask(police.request("INFO", "flood", 1099, ""))).isEqualTo(refusals.get(1099));
    assertThat(police.ask(police.request("MESSAGE", "good", 1, ""))).isEqualTo(accepted);
  }

  @Test
  void outlivesDamagedDatagrams() throws Exception {
    Random random = new Random(3);
    String alphabet = "\r\n <>\"(;:@,=%[\0\u00ff9";
    for (int round = 0; round < 1500; round++) {
      String good =
          police.request("MESSAGE", "c" + round, 1, "", "Record-Route: <sip:p;lr>", "", "body");
      StringBuilder bad = new StringBuilder(round % 5 == 0 ? response(good, 200) : good);
      for (int n = 0; n < 2; n++) {
        bad.setCharAt(
            random.nextInt(bad.length()), alphabet.charAt(random.nextInt(alphabet.length())));
      }
      police.send(round == 0 ? good.replace(";branch", "(".repeat(20_000)) : bad.toString());
      if (round % 20 == 0) {
        assertThat(radio.ask(radio.request("OPTIONS", "sync", round, "")))
            .startsWith("SIP/2.0 200");
      }
    }
    radio.ask(radio.request("OPTIONS", "last", 9999, ""));
    assertThat(gateway.dropped("malformed")).isGreaterThan(300);
    gateway.assertIdle();
  }

  @Test
  void aPeerAtItsConnectionLimitLosesItsQuietestConnection() throws Exception {
    List<Socket> sockets = new ArrayList<>();
    try {
      for (int i = 0; i <= 64; i++) {
        sockets.add(police.connect(gateway.tcp()));
        write(sockets.get(i), police.request("OPTIONS", "c" + i, 1, ""));
        assertThat(readHead(sockets.get(i))).startsWith("SIP/2.0 200");
      }
      assertThat(sockets.get(0).getInputStream().read()).isEqualTo(-1);
    } finally {
      sockets.forEach(Network::closeQuietly);
    }
  }

  @Test
  void readsAddresses() {
    assertThat(SipAddress.parse("SIP:192.0.2.1")).hasToString("sip:192.0.2.1:5060;transport=udp");
    assertThat(SipAddress.parse("sips:mc.example"))
        .hasToString("sip:mc.example:5061;transport=tls");
    assertThat(SipAddress.parse("sip:[::1]:7;transport=TCP"))
        .isEqualTo(SipAddress.parse("sip:[0::0:1]:7;transport=tcp"));
    for (String bad :
        List.of(
            "192.0.2.1",
            "sip:mc.example",
            "sip:0.0.0.0",
            "sip:192.0.2.1:70000",
            "sips:a;transport=udp")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> SipAddress.parse(bad))
          .withMessageContaining(bad);
    }
  }
}
