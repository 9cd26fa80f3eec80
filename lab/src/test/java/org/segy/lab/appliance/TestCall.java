package org.segy.lab.appliance;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.segy.lab.calls.Handset;
import org.segy.lab.calls.SipText;
import org.segy.lab.calls.Site;

/** A private call that has been answered. */
final class TestCall implements AutoCloseable {
  private static final int PACKETS = 3;

  final Handset caller;
  final Handset callee;
  private boolean over;

  private TestCall(Handset caller, Handset callee) {
    this.caller = caller;
    this.callee = callee;
  }

  static TestCall connect(Site from, Site to) throws IOException, InterruptedException {
    Handset caller = from.handset(from.uri("al"), to.uri("bo")).dial();
    Handset callee = to.ringing().answer(200);
    assertThat(caller.awaitOutcome().status()).isEqualTo(200);
    return new TestCall(caller, callee);
  }

  /** The status of a call that the gateway is expected to refuse. */
  static int refusal(Site from, Site to) throws IOException, InterruptedException {
    try (Handset caller = from.handset(from.uri("al"), to.uri("bo")).dial()) {
      return caller.awaitOutcome().status();
    }
  }

  void assertBothHear() throws IOException {
    assertThat(caller.voice().reaches(callee.voice(), PACKETS)).isTrue();
    assertThat(callee.voice().reaches(caller.voice(), PACKETS)).isTrue();
  }

  void awaitBothGetBye() throws IOException, InterruptedException {
    over = true;
    for (Handset handset : List.of(caller, callee)) {
      SipText bye = handset.line().awaitRequest("BYE");
      try {
        handset.line().respond(bye, 200, List.of(), "");
      } catch (IOException closed) {
        // A peer that has been removed is not listened to.
      }
    }
  }

  /** The gateway has ended it in some other way. */
  void forget() {
    over = true;
  }

  @Override
  public void close() throws IOException {
    try (caller;
        callee) {
      if (!over) {
        over = true;
        assertThat(caller.hangUp()).isEqualTo(200);
        callee.awaitEnd("BYE");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
