package org.segy.lab.calls;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Both ends of one call, driven by one thread. Closing it ends the call from any state. */
public final class Conversation implements AutoCloseable {
  private static final long POLL_MILLIS = 20;

  private final Site from;
  private final Receptionist to;
  private final Handset caller;
  private final CountDownLatch callerCleared = new CountDownLatch(1);
  private final CountDownLatch calleeCleared = new CountDownLatch(1);
  private volatile @Nullable Handset callee;
  private boolean answered;
  private boolean connected;

  /** Nothing is sent until {@link #ring}. */
  public Conversation(Site from, String caller, Receptionist to, String callee) throws IOException {
    this.from = from;
    this.to = to;
    this.caller = from.handset(caller, callee);
  }

  public Handset caller() {
    return caller;
  }

  public Handset callee() {
    return Objects.requireNonNull(callee);
  }

  /** Dials, and returns the handset that rings. A refusal is thrown. */
  public Handset ring(String... headers) throws IOException, InterruptedException {
    CompletableFuture<Handset> ringing = to.expect(caller.callee());
    try {
      caller.dial(headers);
      awaitRinging(ringing);
    } finally {
      callee = ringing.cancel(false) ? null : ringing.join();
    }
    return callee();
  }

  private void awaitRinging(CompletableFuture<Handset> ringing)
      throws IOException, InterruptedException {
    for (long waited = 0; waited < Line.PATIENCE.toMillis(); waited += POLL_MILLIS) {
      try {
        ringing.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
        return;
      } catch (ExecutionException | TimeoutException e) {
        if (caller.line().heard().stream().anyMatch(response -> response.status() >= 300)) {
          throw refused(caller.awaitOutcome());
        }
      }
    }
    throw new IOException(caller.callee() + " did not ring");
  }

  /** Answers, and returns once the caller has the answer. */
  public void answer() throws IOException, InterruptedException {
    answered = true;
    callee().line().follow((line, request) -> attend(line, request, calleeCleared));
    callee().sendAnswer(200);
    SipText outcome = caller.awaitOutcome();
    if (outcome.status() != 200) {
      throw refused(outcome);
    }
    connected = true;
    caller.line().follow((line, request) -> attend(line, request, callerCleared));
  }

  private static IOException refused(SipText response) {
    return new IOException("refused with " + response.status() + " " + response.header("Warning"));
  }

  /** Declining a refresh by re-INVITE shows just as well that the call is known. */
  private static void attend(Line line, SipText request, CountDownLatch cleared)
      throws IOException {
    if (!request.isRequest("ACK")) {
      line.respond(request, request.isRequest("INVITE") ? 488 : 200, List.of(), "");
    }
    if (request.isRequest("BYE")) {
      cleared.countDown();
    }
  }

  /** The caller hangs up, and the callee must be told. */
  public void hangUp() throws IOException, InterruptedException {
    int status = caller.hangUp();
    callerCleared.countDown();
    if (status != 200 || !awaitCleared(Line.PATIENCE)) {
      throw new IOException("the call was not cleared at both ends; BYE got " + status);
    }
  }

  /** Whether both ends learn in time that the call is over. */
  public boolean awaitCleared(Duration patience) throws InterruptedException {
    return callerCleared.await(patience.toMillis(), TimeUnit.MILLISECONDS)
        && calleeCleared.await(Line.PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Closes the media sockets, which ends any wait for a packet. Safe on any thread. */
  public void silence() {
    caller.close();
    Handset rung = callee;
    if (rung != null) {
      rung.close();
    }
  }

  @Override
  public void close() {
    silence();
    Handset rung = callee;
    from.station().forget(caller.line());
    if (rung == null) {
      return;
    }
    to.site().station().forget(rung.line());
    try {
      if (!answered) {
        rung.respond(486);
      } else if (calleeCleared.getCount() > 0) {
        rung.line().request("BYE", List.of(), "");
      }
      if (connected && callerCleared.getCount() > 0) {
        caller.line().request("BYE", List.of(), "");
      }
    } catch (IOException e) {
      // The gateway has gone, and the call with it.
    }
  }
}
