package org.segy.lab.faults;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.segy.gateway.runtime.Workers;
import org.segy.lab.calls.Handset;
import org.segy.lab.calls.Line;
import org.segy.lab.calls.SipText;
import org.segy.lab.calls.Site;
import org.segy.mikeysakke.eccsi.EccsiSigningKey;

/** Forged INVITEs from one peer, at ten times its rate. It acknowledges none of the refusals. */
final class Flood {
  private static final int PER_SECOND = 10 * Testbed.NOISY_RATE;
  private static final long NANOS_APART = 1_000_000_000L / PER_SECOND;

  private record Sent(Line line, SipText invite, long due) {}

  private final Site site;
  private final String victim;
  private final BlockingQueue<Sent> unanswered = new LinkedBlockingQueue<>();

  Flood(Site site, String victim) {
    this.site = site;
    this.victim = victim;
  }

  /** Every INVITE must be refused, and most of them unread. Returns how that went. */
  String run(Duration length) throws Exception {
    int count = (int) (length.toNanos() / NANOS_APART);
    SipText model = forgery();
    long start = System.nanoTime();
    CompletableFuture<Void> sending =
        CompletableFuture.runAsync(
            () -> send(model, count, start),
            task -> Workers.daemons("flood").newThread(task).start());
    long[] waits = new long[count];
    int verified = 0;
    for (int i = 0; i < count; i++) {
      Sent sent = Objects.requireNonNull(unanswered.poll(1, TimeUnit.MINUTES), "nothing was sent");
      int status = sent.line().awaitResponse(sent.invite(), 200).status();
      waits[i] = System.nanoTime() - sent.due();
      site.station().forget(sent.line());
      Drill.require(status == 503 || status == 488, "a forged INVITE got " + status);
      verified += status == 488 ? 1 : 0;
    }
    sending.join();
    long seconds = Duration.ofNanos(System.nanoTime() - start).toSeconds();
    Drill.require(
        verified <= Testbed.NOISY_RATE * (seconds + 2), verified + " forgeries were admitted");
    Arrays.sort(waits);
    return "%d forged, %d shed unverified; answered in %.1f ms at p50, %.1f ms at p99"
        .formatted(count, count - verified, waits[count / 2] / 1e6, waits[count * 99 / 100] / 1e6);
  }

  /** A sound INVITE, but for one bit of the signature of its I_MESSAGE. */
  private SipText forgery() throws IOException, InterruptedException {
    try (Handset handset = site.handset(site.uri("mallory"), victim)) {
      handset.editing(Flood::forge).dial().awaitOutcome();
      site.station().forget(handset.line());
      return handset.offer();
    }
  }

  private static String forge(String part) {
    Optional<String> base64 = SipText.find("key-mgmt:mikey (\\S+)", part);
    if (base64.isEmpty()) {
      return part;
    }
    byte[] message = Base64.getDecoder().decode(base64.get());
    int inSignature = message.length - EccsiSigningKey.SIGNATURE_OCTETS + 8;
    message[inSignature] ^= 1;
    return part.replace(base64.get(), Base64.getEncoder().encodeToString(message));
  }

  private void send(SipText model, int count, long start) {
    List<String> headers = List.of("Content-Type: " + model.header("Content-Type"));
    for (int i = 0; i < count; i++) {
      long due = start + i * NANOS_APART;
      LockSupport.parkNanos(due - System.nanoTime());
      Line line = site.station().open(site.uri("mcptt"), "sip:mcptt@gateway.example");
      try {
        unanswered.add(new Sent(line, line.request("INVITE", headers, model.body()), due));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
