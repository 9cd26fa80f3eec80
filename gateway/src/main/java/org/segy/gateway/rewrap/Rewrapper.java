package org.segy.gateway.rewrap;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.groups.Groups;
import org.segy.gateway.groups.KeyIntake;
import org.segy.gateway.groups.Placement;
import org.segy.gateway.groups.documents.Gktp;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.keys.KeyOpener;
import org.segy.gateway.keys.KeyWrapper;
import org.segy.gateway.keys.Recipient;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;

/**
 * Carries keys across the boundary: authenticate, check policy, open, wrap, store and audit. Key,
 * key ID and RAND are kept, so both sides derive the same media keys.
 */
public final class Rewrapper {
  private final Crossing.Parts parts;
  private final Timer timer;

  public Rewrapper(
      Groups groups,
      KeyOpener opener,
      KeyWrapper wrapper,
      AuditLog audit,
      Clock clock,
      MeterRegistry meters) {
    this.parts = new Crossing.Parts(groups, opener, wrapper, audit, clock, meters);
    this.timer =
        Timer.builder("segy.rewrap")
            .description("Time to carry a key across, to all of its recipients")
            .publishPercentileHistogram()
            .minimumExpectedValue(Duration.ofMillis(5))
            .maximumExpectedValue(Duration.ofSeconds(10))
            .register(meters);
  }

  /**
   * Blocks until every message is made and audited. If one recipient is refused, all are.
   *
   * @param progress told, from any thread, how many more messages are done
   */
  public Rewrapped rewrap(byte[] message, RewrapRequest request, IntConsumer progress)
      throws RefusedException {
    return carry(
        message,
        new Crossing(parts, request, new Placement(request.group(), Optional.empty()), progress));
  }

  /**
   * The same for each GKTP of a document. One that is refused does not hold back the others.
   *
   * @param progress given the number of GKTPs
   */
  public RewrappedDocument rewrapDocument(
      byte[] xml, RewrapRequest request, IntFunction<IntConsumer> progress)
      throws RefusedException {
    GktpDocument document;
    try {
      document = GktpDocument.read(xml).forGroup(request.group());
    } catch (RefusedException e) {
      throw unreadable(request.claims().peer(), e);
    }
    List<RefusedException> refusals = new ArrayList<>();
    document.faults().forEach(fault -> refusals.add(unreadable(request.claims().peer(), fault)));
    IntConsumer done = progress.apply(document.gktps().size());
    Map<String, GktpDocument> documents = new LinkedHashMap<>();
    Optional<Peer> issuer = Optional.empty();
    for (Gktp gktp : document.gktps()) {
      try {
        Rewrapped result =
            carry(
                gktp.message(),
                new Crossing(
                    parts, request, new Placement(document.group(), Optional.of(gktp)), done));
        add(documents, document.group().orElseThrow(), gktp, result);
        issuer = Optional.of(result.from());
      } catch (RefusedException e) {
        refusals.add(e);
      }
    }
    if (issuer.isPresent() && refusals.stream().allMatch(KeyIntake::isStale)) {
      parts.groups().regroups().follow(issuer.get(), document);
    }
    return new RewrappedDocument(documents, refusals);
  }

  /** Audits a request that was refused before a message could be read from it. */
  public RefusedException unreadable(Optional<Peer> sender, RefusedException refusal) {
    parts.audit().refused(Crossing.attemptBy(sender), refusal);
    return refusal;
  }

  private Rewrapped carry(byte[] message, Crossing crossing) throws RefusedException {
    Timer.Sample sample = Timer.start(parts.meters());
    Rewrapped result = crossing.carry(message);
    sample.stop(timer);
    return result;
  }

  private static void add(
      Map<String, GktpDocument> documents, String group, Gktp gktp, Rewrapped result) {
    IdentityMap writer = result.from().identityMap();
    for (int i = 0; i < result.recipients().size(); i++) {
      Recipient recipient = result.recipients().get(i);
      IdentityMap reader = recipient.peer().identityMap();
      GktpDocument own =
          documents.computeIfAbsent(
              recipient.id(),
              id -> GktpDocument.of(reader.toPeer(writer.fromPeer(group)), List.of()));
      documents.put(
          recipient.id(), own.with(gktp.carrying(result.messages().get(i), writer, reader)));
    }
  }
}
