package org.segy.gateway.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.gateway.sip.RawPeer.header;
import static org.segy.gateway.sip.RawPeer.response;
import static org.segy.gateway.sip.RawPeer.tag;
import static org.segy.gateway.sip.TestEndpoint.next;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.sip.Session.Ending;

class SessionTest implements Session.Listener {
  private static final Body SDP = Body.of("application/sdp", "v=0".getBytes(ISO_8859_1));

  private final BlockingQueue<Object> events = new LinkedBlockingQueue<>();
  private final BlockingQueue<Session> accepted = new LinkedBlockingQueue<>();
  private final RawPeer peer = new RawPeer("127.0.0.2");
  private final RawPeer standby = new RawPeer("127.0.0.3");
  private TestEndpoint gateway;

  SessionTest() throws IOException {}

  private void start(Duration probeInterval, SipAddress... addresses) throws IOException {
    gateway = new TestEndpoint(TestEndpoint.peer("police", probeInterval, addresses));
    gateway.sip.handle("INVITE", invite -> accepted.add(invite.acceptSession(";+tag", this)));
    gateway.start(peer, standby);
  }

  private void start() throws IOException {
    start(Duration.ZERO, peer.address());
  }

  @AfterEach
  void stop() {
    gateway.close();
    peer.close();
    standby.close();
  }

  private Session invite() throws Exception {
    SipRequest invite =
        new SipRequest(
            "INVITE", "sip:b@a.example", "sip:gw@gw", "sip:b@a.example", Headers.NONE, SDP);
    return gateway.onLoop(
        () ->
            gateway.sip.invite("police", invite, "", this, answer -> events.add(answer.status())));
  }

  /** Answers the gateway's INVITE, and returns it. */
  private String answer(String... lines) throws Exception {
    String invite = peer.await("INVITE");
    peer.send(response(invite, 200, lines));
    peer.await("ACK");
    assertThat(next(events)).isEqualTo(200);
    return invite;
  }

  private Session acceptInvite(String... lines) throws Exception {
    peer.send(peer.request("INVITE", "c", 1, "", lines));
    Session session = next(accepted);
    gateway.run(() -> session.respond(SipResponse.of(200).with(SDP)));
    return session;
  }

  /** Returns once the gateway has dealt with all that was sent before. */
  private void settle() throws IOException {
    peer.ask(peer.request("OPTIONS", "sync" + System.nanoTime(), 99, ""));
  }

  @Override
  public void renegotiated(SipRequest request) {
    events.add(request.method());
  }

  @Override
  public Body description() {
    return SDP;
  }

  @Override
  public void answered(Body answer) {
    events.add("answered");
  }

  @Override
  public void ended(Ending ending) {
    events.add(ending);
  }

  @Test
  void repeatsItsAnswerAndHoldsItsByeUntilTheAck() throws Exception {
    start();
    Session session =
        acceptInvite("Contact: <sip:x@127.0.0.3:9>", "Record-Route: <sip:127.0.0.3:9;lr>");
    String ok = peer.await("SIP/2.0 200");
    gateway.run(() -> session.hangUp(Body.NONE));
    gateway.pass(0.6);
    assertThat(peer.await(""))
        .isEqualTo(ok)
        .contains(">;+tag", "Record-Route", "1800;refresher=uas");

    peer.send(peer.request("ACK", "c", 1, tag(ok, "To")));

    // The Contact and route are in the request, but it has come to the configured address.
    assertThat(peer.await("BYE"))
        .startsWith("BYE sip:x@127.0.0.3:9 ")
        .contains("Route: <sip:127.0.0.3:9;lr>");
    gateway.assertIdle();
    assertThat(events).isEmpty();
  }

  @Test
  void endsACallThatIsNeverAcknowledged() throws Exception {
    start();
    acceptInvite();
    gateway.pass(33);

    assertThat(next(events)).isEqualTo(Ending.LOST);
    peer.await("BYE");
    gateway.assertIdle();
  }

  @Test
  void aCancelEndsARingingCall() throws Exception {
    start();
    peer.send(peer.request("INVITE", "c", 1, ""));

    String ok = peer.ask(peer.request("CANCEL", "c", 1, ""));

    assertThat(tag(peer.await("SIP/2.0 487"), "To")).isEqualTo(tag(ok, "To"));
    assertThat(next(events)).isEqualTo(Ending.CANCELLED);
    gateway.assertIdle();
  }

  @Test
  void cancelsOnlyAfterAProvisionalAndHangsUpOnAnAnswerThatCrossesIt() throws Exception {
    start();
    Session session = invite();
    String invite = peer.await("INVITE");
    gateway.run(() -> session.hangUp(Body.NONE));
    peer.send(response(invite, 180));
    assertThat(header(peer.await("CANCEL"), "Via")).isEqualTo(header(invite, "Via"));

    peer.send(response(invite, 200));

    peer.await("ACK");
    assertThat(header(peer.await("BYE"), "CSeq")).isEqualTo("2 BYE");
    gateway.assertIdle();
    assertThat(events).isEmpty();
  }

  @Test
  void acknowledgesRepeatsAndHangsUpOnASecondFork() throws Exception {
    start();
    invite();
    String invite = answer("Record-Route: <sip:p1;lr>, <sip:p2;lr>");

    peer.send(response(invite, 200, "Record-Route: <sip:p1;lr>, <sip:p2;lr>"));
    assertThat(peer.await("ACK")).containsSubsequence("p2", "p1");
    peer.send(response(invite, 200).replace(";tag=a\r", ";tag=fork\r"));

    assertThat(tag(peer.await("BYE"), "To")).isEqualTo("fork");
    assertThat(peer.ask(peer.requestAfter(invite, "BYE", 7))).startsWith("SIP/2.0 200");
    assertThat(next(events)).isEqualTo(Ending.HUNG_UP);
    gateway.assertIdle();
  }

  @Test
  void givesUpOnACallThatRingsForEver() throws Exception {
    start();
    invite();
    peer.send(response(peer.await("INVITE"), 180));
    assertThat(next(events)).isEqualTo(180);

    gateway.pass(181);

    peer.await("CANCEL");
    assertThat(next(events)).isEqualTo(408);
    gateway.assertIdle();
  }

  @Test
  void answersGlareWith491AndOverlapWith500() throws Exception {
    start();
    Session session = invite();
    String invite = answer();
    gateway.run(
        () -> session.renegotiate(Headers.NONE, SDP, answer -> events.add(answer.status())));
    String ours = peer.await("INVITE");

    assertThat(peer.ask(peer.requestAfter(invite, "INVITE", 1))).startsWith("SIP/2.0 491");
    peer.send(response(ours, 491));
    assertThat(next(events)).isEqualTo(491);

    peer.send(peer.requestAfter(invite, "INVITE", 2));
    assertThat(next(events)).isEqualTo("INVITE");
    assertThat(peer.ask(peer.requestAfter(invite, "INVITE", 3)))
        .startsWith("SIP/2.0 500")
        .contains("Retry-After");
    peer.send(peer.requestAfter(invite, "BYE", 4));
    assertThat(header(peer.await("SIP/2.0 487"), "CSeq")).isEqualTo("2 INVITE");
    gateway.assertIdle();
  }

  @Test
  void refreshesAtHalfTimeAndEndsWhenThePeerHasForgotten() throws Exception {
    start();
    invite();
    peer.send(response(peer.await("INVITE"), 422, "Min-SE: 2000"));
    assertThat(answer("Allow: UPDATE")).contains("Session-Expires: 2000", "CSeq: 2");

    gateway.pass(1000);
    peer.send(response(peer.await("UPDATE"), 405));
    peer.send(response(peer.await("INVITE"), 200, "", "v=0"));
    assertThat(next(events)).isEqualTo("answered");
    gateway.pass(1000);
    peer.send(response(peer.await("INVITE"), 481));

    assertThat(next(events)).isEqualTo(Ending.LOST);
    gateway.assertIdle();
  }

  @Test
  void endsACallThatThePeerStopsRefreshing() throws Exception {
    start();
    String[] timer = {"Supported: timer", "Session-Expires: 120;refresher=uac"};
    acceptInvite(timer);
    String ok = peer.await("SIP/2.0 200");
    assertThat(ok).contains("Require: timer", "Session-Expires: 120;refresher=uac");
    peer.send(peer.request("ACK", "c", 1, tag(ok, "To")));
    settle();

    gateway.pass(60);
    assertThat(peer.ask(peer.request("UPDATE", "c", 2, tag(ok, "To"), timer)))
        .startsWith("SIP/2.0 200");
    gateway.pass(80);
    assertThat(events).isEmpty();
    gateway.pass(10);

    assertThat(next(events)).isEqualTo(Ending.LOST);
    gateway.assertIdle();
  }

  @Test
  void failsOverOnARefusedConnectionSilenceAnd503() throws Exception {
    SipAddress closed = new SipAddress("127.0.0.2", peer.address().port(), Transport.TCP);
    try (RawPeer overloaded = new RawPeer("127.0.0.4")) {
      start(Duration.ZERO, closed, standby.address(), overloaded.address(), peer.address());
      overloaded.talkTo(gateway.sip.listening().get(0));
      invite();
      String ignored = standby.await("INVITE");
      gateway.pass(4);
      overloaded.send(response(overloaded.await("INVITE"), 503));
      answer();

      standby.send(response(ignored, 200));
      standby.await("BYE");
    }
  }

  @Test
  void aMissedProbeDemotesAnAddressAndTestsItsCalls() throws Exception {
    start(Duration.ofSeconds(30), peer.address(), standby.address());
    invite();
    answer("Allow: UPDATE");

    gateway.pass(30);
    standby.send(response(standby.await("OPTIONS"), 404));
    settle();
    gateway.pass(8);
    standby.send(response(standby.await("UPDATE"), 481));
    assertThat(next(events)).isEqualTo(Ending.LOST);

    invite();
    standby.send(response(standby.await("INVITE"), 486));
    assertThat(next(events)).isEqualTo(486);
    gateway.pass(30);
    // The repeats of the missed probe are still waiting to be read.
    String missed = header(peer.await("OPTIONS"), "Call-ID");
    String probe = peer.await("OPTIONS");
    while (header(probe, "Call-ID").equals(missed)) {
      probe = peer.await("OPTIONS");
    }
    peer.send(response(probe, 200));
    settle();
    invite();
    answer();
  }
}
