package org.segy.gateway.gms;

import static org.segy.kms.text.Text.quote;

import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.groups.documents.XcapPath;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerGms;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/** Keeps the group documents that come from home GMSs up to date. */
final class DocumentFetcher {
  /** For a home that sends no word of changes. */
  private static final Duration POLL = Duration.ofMinutes(5);

  private final GmsParts parts;
  private final XcapClient xcap;
  private final Set<String> reported = ConcurrentHashMap.newKeySet();
  private Map<Source, Progress> documents = Map.of();

  private record Source(String group, PeerGms server) {}

  private static final class Progress {
    final Retry pauses = new Retry();
    Optional<String> etag = Optional.empty();
    long staleAt = System.nanoTime();
  }

  DocumentFetcher(GmsParts parts, XcapClient xcap) {
    this.parts = parts;
    this.xcap = xcap;
  }

  /** Safe on any thread. */
  void changed(String group) {
    if (parts.boundary().findGroup(group).isPresent()) {
      reported.add(group);
    }
  }

  /** Fetches those that are due. It blocks, and only one thread may call it. */
  void reconcile() {
    Map<Source, Progress> next = new HashMap<>();
    for (GroupRules group : parts.state().rulebook().all()) {
      if (group.settings().definition() instanceof Group.AtHome) {
        Source source = new Source(group.id(), group.home().gms());
        Progress progress = documents.getOrDefault(source, new Progress());
        next.put(source, progress);
        if (reported.remove(group.id())) {
          progress.staleAt = System.nanoTime();
        }
        if (progress.pauses.isDue() && System.nanoTime() - progress.staleAt >= 0) {
          attempt(group, progress);
        }
      }
    }
    documents = next;
  }

  /** Another node is fetching them, so each is due when this one's turn comes. */
  void standBy() {
    documents = Map.of();
  }

  private void attempt(GroupRules group, Progress progress) {
    try {
      fetch(group, progress);
      progress.pauses.succeed();
      progress.staleAt = System.nanoTime() + POLL.toNanos();
    } catch (RefusedException e) {
      progress.pauses.fail();
      parts
          .audit()
          .refused(
              AuditEvent.of("group-document").from(group.home().name()).with("groups", group.id()),
              e);
    }
  }

  /** Only a home's own word that the group is gone displaces the last good document. */
  private void fetch(GroupRules group, Progress progress) throws RefusedException {
    Peer home = group.home();
    String path =
        XcapPath.ofGroup(
            home.identityMap().toPeer(group.id()),
            home.gms().has(PeerGms.Option.ENCODED_GROUP_IDS));
    HttpRequest.Builder request = XcapClient.request(home, path);
    progress.etag.ifPresent(etag -> request.header("If-None-Match", etag));
    XcapClient.Answer answer = xcap.send(home, request);
    if (answer.status() == 200) {
      parts.groups().rules().putFetched(group, answer.body().octets());
      progress.etag = answer.etag().filter(etag -> etag.matches("[!-~]{1,200}"));
    } else if (answer.status() == 404 || answer.status() == 410) {
      progress.etag = Optional.empty();
      parts.groups().rules().removeFetched(group);
      throw new RefusedException(
          Refusal.UNKNOWN_GROUP, home + " has no document for " + quote(group.id()));
    } else if (answer.status() != 304) {
      throw XcapClient.unavailable(home, "answered " + answer.status());
    }
  }
}
