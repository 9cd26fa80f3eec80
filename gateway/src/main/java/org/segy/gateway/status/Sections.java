package org.segy.gateway.status;

import static org.segy.gateway.status.Status.Tone.BAD;
import static org.segy.gateway.status.Status.Tone.GOOD;
import static org.segy.gateway.status.Status.Tone.PLAIN;
import static org.segy.gateway.status.Status.Tone.WARNING;

import io.micrometer.core.instrument.Gauge;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.segy.gateway.audit.RecentRefusals;
import org.segy.gateway.calls.LiveCall;
import org.segy.gateway.groups.GroupStatus;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.keys.PeerClocks;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.pool.Membership;
import org.segy.gateway.status.Status.Cell;
import org.segy.gateway.status.Status.Section;

/** Turns readings into what an operator reads. Its thresholds are those of the alert rules. */
public final class Sections {
  private static final Duration KEY_NOTICE = Duration.ofDays(1);
  private static final Map<String, String> PARTS =
      Map.of(
          "hsm", "HSM", "tls", "TLS key", "store", "Store", "service", "Service", "pool", "Pool");

  private final Readings readings;
  private final Instant now;

  private Sections(Readings readings) {
    this.readings = readings;
    this.now = readings.now();
  }

  public static Status of(Readings readings) {
    Sections make = new Sections(readings);
    Map<String, Boolean> checks = readings.readiness().results();
    String version = Sections.class.getPackage().getImplementationVersion();
    return new Status(
        readings.config().kms().uri(),
        "node %s%s, up %s"
            .formatted(
                readings.config().node(),
                version == null ? "" : ", segy " + version,
                Table.span(Duration.between(readings.started(), readings.now()))),
        readings.now(),
        !checks.containsValue(false),
        make.all(checks));
  }

  private List<Section> all(Map<String, Boolean> checks) {
    List<Section> sections = new ArrayList<>(List.of(health(checks)));
    if (!readings.nodes().isEmpty()) {
      sections.add(nodes());
    }
    sections.addAll(List.of(peers(), calls(), refusals(), groups(), certificates()));
    return List.copyOf(sections);
  }

  private Section nodes() {
    Table table = new Table("Nodes", "Node", "State", "Role");
    for (Membership.Node node : readings.nodes()) {
      String state = node.alive() ? node.state().name().toLowerCase(Locale.ROOT) : "silent";

      table.add(
          node.name(),
          new Cell(state, node.isReady() ? GOOD : WARNING),
          node.owner() ? "owner" : "");
      if (!node.isReady() && !node.name().equals(readings.config().node())) {
        table.problem("The node " + node.name() + " is " + state);
      }
    }
    return table.build("");
  }

  private Section health(Map<String, Boolean> checks) {
    Table table = new Table("Health", "Part", "State", "Detail");
    checks.forEach(
        (check, up) -> {
          String part = PARTS.getOrDefault(check, check);
          String cause = up ? "" : readings.readiness().cause(check);
          table.add(part, up ? new Cell("up", GOOD) : new Cell("down", BAD), cause);
          if (!up) {
            table.problem(part + " is down: " + cause);
          }
        });
    Reload last =
        readings.reload().orElse(new Reload(readings.started(), Optional.empty(), "read at start"));
    Cell state =
        last.refusal().isEmpty() ? new Cell("in force", GOOD) : new Cell("reload refused", WARNING);
    table.add("Configuration", state, Table.time(last.time()) + ", " + last.detail());
    if (last.refusal().isPresent()) {
      table.problem("The last reload was refused, so the old configuration is still in force");
    }
    return table.build("");
  }

  private Section peers() {
    Table table = new Table("Peers", "Peer", "Security", "SIP", "Calls", "Clock");
    for (Peer peer : readings.config().boundary().peers()) {
      table.add(
          peer,
          peer.security().name().toLowerCase(Locale.ROOT).replace('_', '-'),
          reachability(peer, table),
          gauge("segy.peer.calls", peer).map(calls -> "" + calls.intValue()).orElse(""),
          gauge(PeerClocks.METRIC, peer)
              .map(ahead -> drift(peer, ahead, table))
              .orElse(Cell.of("")));
    }
    return table.build("None is configured.");
  }

  private Cell reachability(Peer peer, Table table) {
    HopSettings hop = readings.config().calls().peers().get(peer.name());
    if (hop == null) {
      return Cell.of("no address");
    }
    int all = hop.sip().addresses().size();
    int up = gauge("segy.sip.addresses.up", peer).orElse(0.0).intValue();
    if (up == all) {
      return hop.sip().probeInterval().isZero() ? Cell.of("not probed") : new Cell("up", GOOD);
    }
    table.problem("%s answers at %d of its %d SIP addresses".formatted(peer, up, all));
    return up == 0 ? new Cell("down", BAD) : new Cell(up + " of " + all + " up", WARNING);
  }

  private static Cell drift(Peer peer, double ahead, Table table) {
    long seconds = Math.round(Math.abs(ahead));
    String text = seconds + (ahead > 0 ? " s ahead" : " s behind");
    if (seconds <= PeerClocks.TOLERANCE.toSeconds()) {
      return Cell.of(seconds <= 1 ? "in step" : text);
    }
    table.problem("The clock of " + peer + " is " + text);
    return new Cell(text, WARNING);
  }

  private Optional<Double> gauge(String name, Peer peer) {
    return Optional.ofNullable(readings.meters().find(name).tag("peer", peer.name()).gauge())
        .map(Gauge::value)
        .filter(value -> !value.isNaN());
  }

  private Section calls() {
    Table table = new Table("Live calls", "State", "For", "Type", "Peers", "Caller", "Called");
    if (readings.calls().isEmpty()) {
      table.problem("The SIP thread does not answer");
      return table.build("Unknown.");
    }
    for (LiveCall call : readings.calls().get()) {
      table.add(
          call.answered() ? new Cell("connected", GOOD) : Cell.of("ringing"),
          Table.span(call.age()),
          call.urgent() ? new Cell(call.type() + ", urgent", BAD) : call.type(),
          call.from() + " to " + call.to(),
          call.caller(),
          call.called());
    }
    return table.build("None.");
  }

  private Section refusals() {
    Table table =
        new Table("Recent refusals", "Ago", "Times", "Request", "Peer", "Reason", "Cause");
    for (RecentRefusals.Entry entry : readings.refusals()) {
      RecentRefusals.Kind kind = entry.kind();
      table.add(
          Table.span(Duration.between(entry.time(), now).abs()),
          entry.count(),
          kind.request(),
          kind.peer(),
          new Cell(kind.reason().label(), WARNING),
          entry.detail());
    }
    return table.build("None since the start.");
  }

  private Section groups() {
    Table table =
        new Table(
            "Groups and keys", "Group", "Home", "Key", "Origin", "State", "Active from", "Expires");
    for (GroupStatus group : readings.groups()) {
      String id = group.rules().id() + (group.rules().isDisabled() ? " (disabled)" : "");
      if (group.keys().isEmpty()) {
        table.add(id, group.rules().home(), "none held", "", "", "", "");
      }
      for (GroupStatus.Key key : group.keys()) {
        table.add(
            id,
            group.rules().home(),
            key.id().type() + " " + key.id(),
            key.side(),
            new Cell(key.state().label(), key.state() == GroupStatus.State.CURRENT ? GOOD : PLAIN),
            Table.time(key.activation()),
            key.expiry().map(Table::time).orElse("never"));
      }
      GroupKeyEnds.of(group)
          .filter(now.plus(KEY_NOTICE)::isAfter)
          .ifPresent(end -> table.problem(id + " has no GMK after " + Table.time(end) + " UTC"));
    }
    return table.build("None is configured.");
  }

  private Section certificates() {
    Table table = new Table("Certificates", "Owner", "Use", "State", "Expires", "Subject");
    for (Certificates set : readings.certificates()) {
      Optional<String> fault = set.faultAt(now);
      fault.ifPresent(text -> table.problem("T" + set.title().substring(1) + " " + text));
      for (Certificates.Entry entry : set.entries()) {
        table.add(
            set.peer().isEmpty() ? "this gateway" : set.peer(),
            set.use(),
            state(entry, fault.isPresent()),
            entry.to().equals(Instant.MAX) ? "never" : Table.time(entry.to()),
            entry.subject());
      }
    }
    return table.build("None.");
  }

  /** One that has lapsed is no worry while another takes its place. */
  private Cell state(Certificates.Entry entry, boolean noneWillDo) {
    if (entry.validAt(now)) {
      return noneWillDo ? new Cell("expires soon", WARNING) : new Cell("valid", GOOD);
    }
    String lapse = now.isBefore(entry.from()) ? "not valid yet" : "expired";
    return new Cell(entry.revoked() ? "revoked" : lapse, noneWillDo ? BAD : PLAIN);
  }
}
