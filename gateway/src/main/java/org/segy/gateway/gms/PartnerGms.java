package org.segy.gateway.gms;

import static org.segy.kms.text.Text.quote;

import java.util.List;
import java.util.Optional;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.groups.KeyIntake;
import org.segy.gateway.groups.Rulebook;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.groups.documents.Gmop;
import org.segy.gateway.groups.documents.Regrouped;
import org.segy.gateway.groups.documents.XcapPath;
import org.segy.gateway.keys.Claims;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Chores;
import org.segy.gateway.store.RegroupTable.Origin;
import org.segy.gateway.store.RegroupTable.Row;
import org.segy.gateway.store.RegroupTable.State;
import org.segy.kms.text.Text;

/**
 * The GMS of every far group, as a peer's primary GMS sees it (TS 33.180 7.3.3.3). Each method
 * blocks, and audits its own refusals.
 */
public final class PartnerGms {
  public static final String IDENTITY_HEADER = "X-3GPP-Asserted-Identity";

  private final GmsParts parts;
  private final PrimaryGms onward;

  /**
   * An XCAP request from an authenticated peer.
   *
   * @param asserted the value of {@link #IDENTITY_HEADER}
   */
  public record Request(Peer peer, Optional<String> asserted, String path) {}

  PartnerGms(GmsParts parts, PrimaryGms onward) {
    this.parts = parts;
    this.onward = onward;
  }

  /** A regroup check or notification. Once it returns, a notification is on disk. */
  public void operate(Request request, byte[] body) throws RefusedException {
    audited(
        request,
        () -> {
          Peer primary = request.peer();
          Rulebook rulebook = parts.groups().rules().current();
          GroupRules part = constituent(request, rulebook);
          Gmop gmop = Gmop.read(body);
          Regrouped regrouped = gmop.regrouped().renamed(primary.identityMap()::fromPeer);
          requireConsistent(request, part, regrouped);
          onward.check(rulebook, primary, part, regrouped);
          if (gmop.step() == Gmop.Step.NOTIFICATION) {
            apply(primary, part, regrouped, gmop.keys());
          }
        });
  }

  /** Ends the peer's regroup that the path names, or with a bare path all those of the group. */
  public void tearDown(Request request) throws RefusedException {
    audited(
        request,
        () -> {
          GroupRules part = constituent(request, parts.groups().rules().current());
          List<Row> rows = rows(request.peer(), part, temporary(request));
          if (rows.isEmpty()) {
            throw new RefusedException(
                Refusal.UNKNOWN_GROUP, quote(part.id()) + " is part of no such temporary group");
          }
          end(rows);
        });
  }

  /** The answer to any other XCAP request. */
  public RefusedException refusalOf(Request request) {
    boolean keys =
        XcapPath.parse(request.path())
            .filter(path -> path.kind() == XcapPath.Kind.KEYS)
            .isPresent();
    return audited(
        request,
        new RefusedException(
            Refusal.NOT_ENTITLED,
            keys
                ? "a GKTP document is fetched by SIP, never by XCAP"
                : "group documents are served by their homes"));
  }

  private void apply(Peer primary, GroupRules part, Regrouped regrouped, GktpDocument keys)
      throws RefusedException {
    Optional<String> temporary = Optional.of(regrouped.temporary());
    boolean isNew = rows(primary, part, temporary).isEmpty();
    parts.groups().regroups().begin(List.of(part.id()), primary, regrouped, Origin.GMOP);
    Claims claims = new Claims(Optional.of(primary), Optional.empty(), Optional.empty());
    Optional<String> addressee = Optional.of(primary.identityMap().toPeer(part.groupServer()));
    List<KeyIntake.Failure> failures = parts.groups().intake().take(keys, claims, addressee);
    Optional<RefusedException> fault =
        failures.stream()
            .map(KeyIntake.Failure::refusal)
            .filter(refusal -> !KeyIntake.isStale(refusal))
            .findFirst();
    if (fault.isPresent()) {
      end(isNew ? rows(primary, part, temporary) : List.of());
      throw fault.get();
    }
    parts.groups().directory().refresh();
  }

  private void end(List<Row> rows) throws RefusedException {
    for (Row row : rows) {
      parts.groups().regroups().end(row);
    }
    parts.groups().directory().refresh();
  }

  private List<Row> rows(Peer primary, GroupRules part, Optional<String> temporary)
      throws RefusedException {
    return parts.groups().regroups().all().stream()
        .filter(row -> row.origin() == Origin.GMOP && row.state() != State.ENDED)
        .filter(row -> row.issuer().equals(primary.name()) && row.constituent().equals(part.id()))
        .filter(row -> temporary.map(row.temporary()::equals).orElse(true))
        .toList();
  }

  private static GroupRules constituent(Request request, Rulebook rulebook)
      throws RefusedException {
    Peer peer = request.peer();
    XcapPath path = path(request);
    Optional<String> asserted =
        request
            .asserted()
            .map(value -> value.replaceAll("^[\"<\\s]+|[\">\\s]+$", ""))
            .map(peer.identityMap()::fromPeer);
    if (peer.groupServers().stream()
        .noneMatch(server -> asserted.map(server::equals).orElse(true))) {
      throw new RefusedException(
          Refusal.NOT_A_GROUP_SERVER,
          asserted.map(Text::quote).orElse("the client")
              + " is not among the group-servers of "
              + peer);
    }
    return rulebook.rules(peer.identityMap().fromPeer(path.group()));
  }

  private static void requireConsistent(Request request, GroupRules part, Regrouped regrouped)
      throws RefusedException {
    String temporary = regrouped.temporary();
    if (!request.peer().identities().contains(temporary)) {
      throw new RefusedException(
          Refusal.REGROUP_REFUSED,
          "<on-network-regrouped> names "
              + quote(temporary)
              + ", which does not belong to "
              + request.peer());
    } else if (!temporary(request).orElse(temporary).equals(temporary)) {
      throw new RefusedException(
          Refusal.MALFORMED,
          "<on-network-regrouped> names another temporary group than the path does");
    } else if (!regrouped.constituents().contains(part.id())) {
      throw new RefusedException(
          Refusal.MALFORMED, "<constituent-MCPTT-group-IDs> lacks " + quote(part.id()));
    }
  }

  private static Optional<String> temporary(Request request) throws RefusedException {
    return path(request).temporary().map(request.peer().identityMap()::fromPeer);
  }

  private static XcapPath path(Request request) throws RefusedException {
    return XcapPath.parse(request.path())
        .filter(path -> path.kind() == XcapPath.Kind.GROUP)
        .orElseThrow(
            () -> new RefusedException(Refusal.NOT_ENTITLED, "the path names no group document"));
  }

  private void audited(Request request, Chores.Chore work) throws RefusedException {
    try {
      work.run();
    } catch (RefusedException e) {
      throw audited(request, e);
    }
  }

  private RefusedException audited(Request request, RefusedException refusal) {
    parts
        .audit()
        .refused(
            AuditEvent.of("xcap").from(request.peer().name()).with("path", request.path()),
            refusal);
    return refusal;
  }
}
