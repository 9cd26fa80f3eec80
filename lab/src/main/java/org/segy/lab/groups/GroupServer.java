package org.segy.lab.groups;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.segy.gateway.signalling.Body;
import org.segy.lab.Agency;
import org.segy.lab.calls.Line;
import org.segy.lab.calls.SipText;
import org.segy.lab.calls.Site;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;

/** An agency's GMS. It takes xcap-diff subscriptions, and notifies them of its keys. */
public final class GroupServer {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final Site site;
  private final Map<String, Map<KeyId, Published>> groups = new HashMap<>();
  private final Map<String, Watcher> watchers = new HashMap<>();
  private final List<Watcher> history = new ArrayList<>();
  private final Set<String> barred = new HashSet<>();

  private record Published(TransportedKey key, KeyParameters about, Optional<String> temporary) {}

  /**
   * One SUBSCRIBE that it has had, a first or a refresh.
   *
   * @param reader the user or constituent group that the gateway stood in for
   * @param text the headers and the opened bodies
   */
  public record Watcher(Line line, String group, String entry, String reader, String text) {}

  private int expires = 3600;

  public GroupServer(Site site) {
    this.site = site;
    site.station().serve("SUBSCRIBE", this::subscribe);
  }

  /** The parameters of a usable key for one group, whose members have been told of the gateway. */
  public static KeyParameters about(KeyType type, String group) {
    return KeyParameters.of(type).withGroups(List.of(group)).withGatewayBit();
  }

  /** Sets how long subscriptions last from now on. */
  public synchronized void grant(int seconds) {
    expires = seconds;
  }

  /** Refuses subscriptions in someone's name. */
  public synchronized void bar(String reader) {
    barred.add(reader);
  }

  /** Adds a key to a group's document, or changes what is said of one. Nobody is told yet. */
  public synchronized GroupServer put(String group, TransportedKey key, KeyParameters about) {
    keys(group).put(key.id(), new Published(key, about, Optional.empty()));
    return this;
  }

  /** The same under {@code on-network-regrouped-GKTPs}. */
  public synchronized GroupServer putRegrouped(String group, String temporary, TransportedKey key) {
    keys(group)
        .put(key.id(), new Published(key, about(key.type(), temporary), Optional.of(temporary)));
    return this;
  }

  public synchronized GroupServer remove(String group, TransportedKey key) {
    keys(group).remove(key.id());
    return this;
  }

  /** Sends a group's document to its subscriber, once it has one, and returns the answer. */
  public SipText announce(String group) throws IOException, InterruptedException {
    Watcher watcher = awaitWatcher(group);
    return announce(group, "active", report(watcher));
  }

  /** Sends any subscription state, and any children of {@code xcap-diff}. */
  public SipText announce(String group, String state, String reports)
      throws IOException, InterruptedException {
    Line line = awaitWatcher(group).line();
    return line.awaitResponse(send(group, line, state, reports), 200);
  }

  public synchronized Watcher awaitWatcher(String group) throws IOException, InterruptedException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!watchers.containsKey(group)) {
      if (System.nanoTime() - deadline > 0) {
        throw new IOException("nobody has subscribed to " + group + " at " + site);
      }
      wait(100);
    }
    return watchers.get(group);
  }

  /** Every SUBSCRIBE for a group so far. */
  public synchronized List<Watcher> history(String group) {
    return history.stream().filter(watcher -> watcher.group().equals(group)).toList();
  }

  /** Loses its subscriptions without a word, as in a crash. */
  public synchronized void crash() {
    watchers.clear();
  }

  /** One {@code GKTP} element, signed by this GMS. */
  public String gktp(TransportedKey key, KeyParameters about, String reader) throws IOException {
    try {
      Agency agency = site.agency();
      byte[] message =
          agency.send(agency.groupServer(), reader, site.gatewayKms(), key, Optional.of(about));
      return "<k:GKTP id=\"%s\">%s</k:GKTP>".formatted(key.id(), HexFormat.of().formatHex(message));
    } catch (MikeySakkeException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** The {@code element} report for an entry, around the children of {@code GKTPs}. */
  public static String report(String entry, String lists) {
    return "<element sel=\"%s\"><k:GKTPs xmlns:k=\"urn:3gpp:ns:mcpttGKTP:1.0\">%s</k:GKTPs></element>"
        .formatted(entry, lists);
  }

  private synchronized String report(Watcher watcher) throws IOException {
    StringBuilder lists = new StringBuilder();
    for (KeyType type : List.of(KeyType.GMK, KeyType.MKFC)) {
      StringBuilder own = new StringBuilder();
      StringBuilder regrouped = new StringBuilder();
      for (Published entry : keys(watcher.group()).values()) {
        if (entry.key().type() == type && entry.temporary().isEmpty()) {
          own.append(gktp(entry.key(), entry.about(), watcher.reader()));
        } else if (entry.key().type() == type) {
          regrouped.append(
              "<k:on-network-regrouped-GKTPs temporary-MCPTT-group-ID=\"%s\">%s</k:on-network-regrouped-GKTPs>"
                  .formatted(
                      entry.temporary().get(), gktp(entry.key(), entry.about(), watcher.reader())));
        }
      }
      lists.append("<k:%s-GKTPs>%s%s</k:%s-GKTPs>".formatted(type, own, regrouped, type));
    }
    return report(watcher.entry(), lists.toString());
  }

  /** Its first NOTIFY always overtakes its 200, as it can through a proxy. */
  private synchronized void subscribe(Line line, SipText request) throws IOException {
    String bodies = site.open(request);
    String entry = SipText.find("<entry uri=\"([^\"]*MCPTT-GKTP[^\"]*)\"", bodies).orElseThrow();
    String group =
        URLDecoder.decode(SipText.find("byGroupID/(.*?)/~~/", entry).orElseThrow(), UTF_8);
    Optional<String> reader =
        Optional.ofNullable(watchers.get(group))
            .filter(known -> known.line() == line)
            .map(Watcher::reader)
            .or(() -> SipText.find("mcpttURI[^>]*>(.*?)<", bodies));
    Watcher watcher =
        new Watcher(line, group, entry, reader.orElse(""), request.head() + "\n" + bodies);
    history.add(watcher);
    if (reader.isEmpty() || barred.contains(reader.get())) {
      line.respond(request, reader.isEmpty() ? 481 : 403, List.of(), "");
      return;
    }
    boolean ending = request.header("Expires").equals("0");
    watchers.put(group, watcher);
    send(
        group,
        line,
        ending ? "terminated;reason=timeout" : "active;expires=" + expires,
        ending ? "" : report(watcher));
    line.respond(request, 200, List.of("Expires: " + (ending ? 0 : expires)), "");
    notifyAll();
  }

  private synchronized SipText send(String group, Line line, String state, String reports)
      throws IOException {
    if (state.startsWith("terminated")) {
      watchers.remove(group);
    }
    String diff =
        "<xcap-diff xmlns=\"urn:ietf:params:xml:ns:xcap-diff\" xcap-root=\"https://gms.invalid/\">"
            + reports
            + "</xcap-diff>";
    Body body = site.seal(List.of(Body.of("application/xcap-diff+xml", diff.getBytes(UTF_8))));
    List<String> headers =
        List.of(
            "Event: xcap-diff",
            "Subscription-State: " + state,
            "Content-Type: " + body.headers().first("Content-Type").orElseThrow());
    return line.request("NOTIFY", headers, new String(body.octets(), ISO_8859_1));
  }

  private Map<KeyId, Published> keys(String group) {
    return groups.computeIfAbsent(group, id -> new LinkedHashMap<>());
  }
}
