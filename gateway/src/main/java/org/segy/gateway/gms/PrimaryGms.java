package org.segy.gateway.gms;

import static org.segy.kms.text.Text.quote;

import java.net.http.HttpRequest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.groups.GroupState;
import org.segy.gateway.groups.Groups;
import org.segy.gateway.groups.Regroups;
import org.segy.gateway.groups.Rulebook;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.groups.documents.Gmop;
import org.segy.gateway.groups.documents.Regrouped;
import org.segy.gateway.groups.documents.XcapPath;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerGms;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.policy.Service;
import org.segy.gateway.runtime.Chores;
import org.segy.gateway.store.RegroupTable.Origin;
import org.segy.gateway.store.RegroupTable.Row;
import org.segy.gateway.store.RegroupTable.State;

/**
 * The primary GMS of a temporary group, as its constituents' own GMSs see it (TS 33.180 7.3.3.3).
 * The gateway is that for groups in its configuration, and stands in for another peer's.
 */
final class PrimaryGms {
  private final GmsParts parts;
  private final XcapClient xcap;
  private final Map<String, Retry> failing = new HashMap<>();

  PrimaryGms(GmsParts parts, XcapClient xcap) {
    this.parts = parts;
    this.xcap = xcap;
  }

  /** Obtains the consent of a constituent's side. It blocks, and is safe on any thread. */
  void check(Rulebook rulebook, Peer primary, GroupRules part, Regrouped regrouped)
      throws RefusedException {
    String temporary = regrouped.temporary();
    Peer home = part.home();
    if (!rulebook.mayRegroup(primary.name(), part, temporary)) {
      throw refused(primary + " may not make " + quote(part.id()) + " part of " + quote(temporary));
    } else if (part.isDisabled()) {
      throw Groups.disabled(part);
    } else if (part.regroupedInto().filter(other -> !other.equals(temporary)).isPresent()) {
      throw refused(quote(part.id()) + " is already part of another temporary group");
    } else if (home.is(primary)) {
      return;
    }
    rulebook.boundary().route(primary, home, Service.GROUP_KEY);
    if (home.gms().xcapRoot().isPresent()) {
      post(primary, part, Gmop.Step.CHECK, regrouped, GktpDocument.of(temporary, List.of()));
    } else if (home.usesMikeySakke()) {
      throw refused("the GMS of " + home + " cannot be asked: it has no gms.xcap-root");
    }
  }

  /** Begins, announces and ends whatever is due. It blocks, and only one thread may call it. */
  void reconcile() throws RefusedException {
    Regroups regroups = parts.groups().regroups();
    List<Row> rows = regroups.all();
    if (rows.stream().anyMatch(row -> row.state() != State.SETTLED)) {
      parts.groups().directory().refresh(); // A GMS that is told will subscribe at once.
    }
    Rulebook rulebook = parts.groups().rules().current();
    for (Row row : rows) {
      if (row.origin() != Origin.KEYS && row.state() != State.ENDED && !stands(row, rulebook)) {
        regroups.end(row);
      } else if (row.state() != State.SETTLED) {
        attempt(
            row.constituent() + " " + row.temporary(), row.issuer(), () -> announce(row, rulebook));
      }
    }
    for (GroupRules group : rulebook.all()) {
      if (!group.declaredConstituents().isEmpty() && !group.isDisabled()) {
        attempt(group.id(), group.home().name(), () -> form(group, rulebook, rows));
      }
    }
  }

  private static boolean stands(Row row, Rulebook rulebook) {
    return rulebook.temporariesOf(row.constituent()).stream()
        .filter(
            group -> group.id().equals(row.temporary()) && group.home().name().equals(row.issuer()))
        .anyMatch(
            group ->
                row.origin() == Origin.GMOP
                    || group.declaredConstituents().contains(row.constituent()));
  }

  /** No constituent joins until all have consented. */
  private void form(GroupRules group, Rulebook rulebook, List<Row> rows) throws RefusedException {
    List<String> declared = group.declaredConstituents();
    Regrouped regrouped =
        new Regrouped(
            group.id(),
            group.groupServer(),
            declared,
            0,
            group.protectsMedia(),
            group.protectsFloorControl());
    List<String> ours =
        declared.stream().filter(id -> rulebook.boundary().findGroup(id).isPresent()).toList();
    List<Row> formed = rows.stream().filter(row -> row.temporary().equals(group.id())).toList();
    if (formed.stream()
        .anyMatch(row -> row.state() == State.ENDED && ours.contains(row.constituent()))) {
      return; // Its GMS must hear of the end first.
    }
    Set<String> upToDate =
        formed.stream()
            .filter(row -> row.origin() == Origin.GMOP || row.element().equals(regrouped.toXml()))
            .map(Row::constituent)
            .collect(Collectors.toSet());
    if (!upToDate.containsAll(ours)) {
      for (String id : ours) {
        check(rulebook, group.home(), rulebook.rules(id), regrouped);
      }
      parts.groups().regroups().begin(ours, group.home(), regrouped, Origin.CONFIGURATION);
    }
  }

  private void announce(Row row, Rulebook rulebook) throws RefusedException {
    Optional<Peer> primary =
        rulebook.boundary().peers().stream()
            .filter(peer -> peer.name().equals(row.issuer()))
            .findFirst();
    Optional<GroupRules> part =
        rulebook
            .find(row.constituent())
            .filter(
                group ->
                    group.home().gms().xcapRoot().isPresent()
                        && !group.home().name().equals(row.issuer()));
    if (part.isPresent() && primary.isPresent() && row.state() == State.ENDED) {
      tearDown(primary.get(), part.get(), row.temporary());
    } else if (part.isPresent() && primary.isPresent() && !notify(row, primary.get(), part.get())) {
      return;
    }
    parts.groups().regroups().settle(row);
  }

  /** Returns false while the keys that must go with it have yet to come. */
  private boolean notify(Row row, Peer primary, GroupRules part) throws RefusedException {
    Regrouped regrouped = Regrouped.parse(row.element());
    GktpDocument keys = GktpDocument.of(row.temporary(), List.of());
    if (part.home().gms().has(PeerGms.Option.KEYS_IN_REGROUP) && part.home().usesMikeySakke()) {
      keys = keysFor(part, row.temporary());
      if (keys.gktps().isEmpty() && regrouped.protectsMedia()) {
        return false;
      }
    }
    try {
      post(primary, part, Gmop.Step.NOTIFICATION, regrouped, keys);
      return true;
    } catch (RefusedException e) {
      if (e.reason() == Refusal.REGROUP_REFUSED) {
        parts.groups().regroups().end(row);
      }
      throw e;
    }
  }

  /** Wrapped to the partner GMS itself. */
  private GktpDocument keysFor(GroupRules part, String temporary) throws RefusedException {
    GroupState state = parts.state();
    List<Offer> offers =
        FetchRules.own(state, state.rulebook().rules(temporary), part.home()).stream()
            .filter(offer -> state.rulebook().groupClosedTo(part.id(), offer.stored()).isEmpty())
            .toList();
    List<Item> items =
        Edition.items(
            offers, KeyPeriods.datings(parts.ownKms(), part.home(), parts.clock().instant()));
    Batch batch = new Batch(parts, part.home());
    items.forEach(item -> batch.add(item, part.groupServer(), true));
    batch.wrap();
    return batch.document(temporary, items, part.groupServer());
  }

  private void post(
      Peer primary, GroupRules part, Gmop.Step step, Regrouped regrouped, GktpDocument keys)
      throws RefusedException {
    Peer home = part.home();
    byte[] body =
        new Gmop(step, regrouped.renamed(home.identityMap()::toPeer), keys)
            .write(home.gms().has(PeerGms.Option.EARLY_REGROUP_SCHEMA));
    HttpRequest.Builder request =
        request(primary, part, regrouped.temporary())
            .header("Content-Type", Gmop.MEDIA_TYPE)
            .POST(HttpRequest.BodyPublishers.ofByteArray(body));
    requireSuccess(xcap.send(home, request), part);
  }

  private void tearDown(Peer primary, GroupRules part, String temporary) throws RefusedException {
    XcapClient.Answer answer = xcap.send(part.home(), request(primary, part, temporary).DELETE());
    if (answer.status() != 404) {
      requireSuccess(answer, part);
    }
  }

  private static HttpRequest.Builder request(Peer primary, GroupRules part, String temporary)
      throws RefusedException {
    Peer home = part.home();
    IdentityMap naming = home.identityMap();
    String path =
        XcapPath.ofRegroup(
            naming.toPeer(part.id()),
            naming.toPeer(temporary),
            home.gms().has(PeerGms.Option.ENCODED_GROUP_IDS));
    String server = naming.toPeer(GroupRules.groupServer(primary, temporary));
    return XcapClient.request(home, path)
        .header(PartnerGms.IDENTITY_HEADER, '"' + server.replaceAll("[^!#-\\[\\]-~]", "?") + '"');
  }

  private static void requireSuccess(XcapClient.Answer answer, GroupRules part)
      throws RefusedException {
    if (answer.status() / 100 == 4 && answer.status() != 408 && answer.status() != 429) {
      throw refused("the GMS of " + quote(part.id()) + " answered " + answer.status());
    } else if (!answer.isSuccess()) {
      throw XcapClient.unavailable(part.home(), "answered " + answer.status());
    }
  }

  private void attempt(String subject, String peer, Chores.Chore step) {
    Retry pauses = failing.getOrDefault(subject, new Retry());
    try {
      if (pauses.isDue()) {
        step.run();
        failing.remove(subject);
      }
    } catch (RefusedException e) {
      pauses.fail();
      failing.put(subject, pauses);
      parts.audit().refused(AuditEvent.of("regroup").from(peer).with("groups", subject), e);
    }
  }

  private static RefusedException refused(String detail) {
    return new RefusedException(Refusal.REGROUP_REFUSED, detail);
  }
}
