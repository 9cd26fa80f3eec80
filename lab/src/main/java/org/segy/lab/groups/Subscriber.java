package org.segy.lab.groups;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.segy.gateway.signalling.Body;
import org.segy.lab.calls.Line;
import org.segy.lab.calls.SipText;
import org.segy.lab.calls.Site;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.mikey.OpenedMessage;

/** A member, an MC server or a GMS that subscribes to a group's keys at the gateway. */
public final class Subscriber {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Pattern PIECE =
      Pattern.compile(
          "temporary-MCPTT-group-ID=\"(.*?)\"|(</\\w+:on-network-regrouped-GKTPs>)|:GKTP [^>]*>(\\p{XDigit}+)<");

  private final Site site;
  private final String id;
  private final String entry;
  private final String role;
  private final Line line;
  private final BlockingQueue<SipText> notices = new LinkedBlockingQueue<>();
  private volatile int answer = 200;

  /**
   * A key that it has verified and opened with its own KMS's keys.
   *
   * @param temporary the temporary group that it came under
   */
  public record Received(
      TransportedKey key, KeyParameters about, IMessage message, Optional<String> temporary) {
    public String signer() {
      return message.initiator().clearUri().orElseThrow();
    }
  }

  private Subscriber(Site site, String role, String id, String group) {
    this.site = site;
    this.role = role;
    this.id = id;
    this.entry =
        "org.3gpp.MCPTT-GKTP/global/byGroupID/"
            + group
            + "/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp=urn:3gpp:ns:mcpttGKTP:1.0)";
    this.line =
        site.station()
            .open(site.uri("gmc"), "sip:gms@gateway.example")
            .follow(
                (dialog, notify) -> {
                  dialog.respond(notify, answer, List.of(), "");
                  notices.add(notify);
                });
  }

  public static Subscriber member(Site site, String user, String group) {
    return new Subscriber(site, "mcptt-calling-user-id", user, group);
  }

  /** A GMS, which asks in the name of a constituent group of its own. */
  public static Subscriber gms(Site site, String constituent, String temporary) {
    return new Subscriber(site, "mcptt-calling-group-id", constituent, temporary);
  }

  /** A server, which is named in a header only. */
  public static Subscriber server(Site site, String server, String group) {
    return new Subscriber(site, "", server, group);
  }

  /** What it lists in its SUBSCRIBE. */
  public String entry() {
    return entry;
  }

  /** Sets the status with which it answers NOTIFYs. */
  public void answerWith(int status) {
    answer = status;
  }

  /** Subscribes for an hour, and fails if it is refused. */
  public Subscriber start() throws IOException, InterruptedException {
    SipText response = subscribe(3600);
    if (response.status() != 200) {
      throw new IOException(id + " was refused: " + response.head());
    }
    return this;
  }

  /** Subscribes, refreshes or, with zero, fetches for a last time. */
  public SipText subscribe(int seconds) throws IOException, InterruptedException {
    List<Body> parts = new ArrayList<>();
    if (!role.isEmpty()) {
      String info =
          "<mcpttinfo xmlns=\"urn:3gpp:ns:mcpttInfo:1.0\"><mcptt-Params><%s type=\"Normal\"><mcpttURI>%s</mcpttURI></%s></mcptt-Params></mcpttinfo>";
      parts.add(
          Body.of(
              "application/vnd.3gpp.mcptt-info+xml",
              info.formatted(role, id, role).getBytes(UTF_8)));
    }
    String list =
        "<resource-lists xmlns=\"urn:ietf:params:xml:ns:resource-lists\"><list><entry uri=\"%s\"/></list></resource-lists>";
    parts.add(Body.of("application/resource-lists+xml", list.formatted(entry).getBytes(UTF_8)));
    Body body = site.seal(parts);
    List<String> headers =
        List.of(
            "Event: xcap-diff",
            "Expires: " + seconds,
            "P-Asserted-Identity: <" + (role.isEmpty() ? id : site.uri("mcptt")) + ">",
            "Content-Type: " + body.headers().first("Content-Type").orElseThrow());
    return line.awaitResponse(
        line.request("SUBSCRIBE", headers, new String(body.octets(), ISO_8859_1)), 200);
  }

  public SipText awaitNotify() throws IOException, InterruptedException {
    SipText notify = notices.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    if (notify == null) {
      throw new IOException(id + " waited in vain for a NOTIFY");
    }
    return notify;
  }

  /** Reads NOTIFYs until one holds such keys, and returns them. */
  public List<Received> awaitDocument(Predicate<List<Received>> wanted)
      throws IOException, InterruptedException {
    while (true) {
      List<Received> keys = open(awaitNotify());
      if (wanted.test(keys)) {
        return keys;
      }
    }
  }

  /** Reads NOTIFYs until one holds such a key. */
  public Received awaitKey(Predicate<Received> wanted) throws IOException, InterruptedException {
    return awaitDocument(keys -> keys.stream().anyMatch(wanted)).stream()
        .filter(wanted)
        .findFirst()
        .orElseThrow();
  }

  /** The keys in a NOTIFY, in their order, without their copies for the next key period. */
  public List<Received> open(SipText notify) throws IOException {
    Set<List<Object>> seen = new HashSet<>();
    List<Received> keys = openAll(notify);
    keys.removeIf(held -> !seen.add(List.of(held.key().id(), held.temporary())));
    return keys;
  }

  public List<Received> openAll(SipText notify) throws IOException {
    List<Received> keys = new ArrayList<>();
    Optional<String> temporary = Optional.empty();
    for (Matcher piece = PIECE.matcher(notify.body().isEmpty() ? "" : site.open(notify));
        piece.find(); ) {
      if (piece.group(3) == null) {
        temporary = Optional.ofNullable(piece.group(1));
      } else {
        keys.add(open(HexFormat.of().parseHex(piece.group(3)), temporary));
      }
    }
    return keys;
  }

  private Received open(byte[] octets, Optional<String> temporary) throws IOException {
    try {
      IMessage message = IMessage.parse(octets);
      OpenedMessage opened =
          site.agency()
              .receive(octets, message.initiator().clearUri().orElseThrow(), site.gatewayKms(), id);
      return new Received(opened.key(), opened.parameters().orElseThrow(), message, temporary);
    } catch (MikeySakkeException e) {
      throw new IOException(id + " cannot open a GKTP: " + e.getMessage(), e);
    }
  }
}
