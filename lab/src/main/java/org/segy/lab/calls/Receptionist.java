package org.segy.lab.calls;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.segy.gateway.runtime.Workers;

/** Hands each call that reaches a site to whoever expects it, so that many can be made at once. */
public final class Receptionist implements AutoCloseable {
  private final Site site;
  private final Map<String, CompletableFuture<Handset>> expected = new ConcurrentHashMap<>();
  private final AtomicLong invites = new AtomicLong();
  private final Thread thread;

  public Receptionist(Site site) {
    this.site = site;
    this.thread = Workers.daemons("reception").newThread(this::work);
    thread.start();
  }

  public Site site() {
    return site;
  }

  /** How many calls have reached the site, wanted or not. */
  public long invites() {
    return invites.get();
  }

  /** The next call for a user. Once this is cancelled, the user is busy. */
  public CompletableFuture<Handset> expect(String callee) {
    CompletableFuture<Handset> ringing = new CompletableFuture<>();
    expected.put(callee, ringing);
    return ringing;
  }

  private void work() {
    while (true) {
      try {
        receive(site.station().awaitArrival());
      } catch (IOException e) {
        // Nobody has called for a while, or the gateway has gone. Whoever waits will time out.
      } catch (InterruptedException e) {
        return;
      }
    }
  }

  private void receive(Line line) throws IOException, InterruptedException {
    if (line.heard().stream().noneMatch(Receptionist::startsCall)) {
      site.station().forget(line);
      for (SipText stray : line.heard()) {
        if (!stray.isRequest("ACK")) {
          line.respond(stray, 481, List.of(), "");
        }
      }
      return;
    }
    invites.incrementAndGet();
    Handset handset = Handset.ringing(site, line, line.awaitRequest("INVITE"));
    CompletableFuture<Handset> ringing = expected.remove(handset.callee());
    if (ringing == null || !ringing.complete(handset)) {
      site.station().forget(line);
      handset.close();
      handset.respond(486);
    }
  }

  private static boolean startsCall(SipText request) {
    return request.isRequest("INVITE") && !request.header("To").contains(";tag=");
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
