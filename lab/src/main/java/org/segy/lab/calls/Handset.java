package org.segy.lab.calls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.segy.lab.calls.SipText.find;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.policy.Peer.Security;
import org.segy.gateway.signalling.Body;

/** One user's end of a call. Each method is one step of the call, and waits for it. */
public final class Handset implements AutoCloseable {
  public static final String CLIENT_ID = "urn:uuid:7d0c6f52-41be-4c0a-9a55-3e1f2b8c9d07";
  private static final String INFO_TYPE = "application/vnd.3gpp.mcptt-info+xml";

  private final Site site;
  private final Line line;
  private final String caller;
  private final boolean isCaller;
  private final Voice voice;
  private final Button button;
  private final CallKeys keys;
  private List<String> callees;
  private Optional<String> floorParameters = Optional.empty();
  private UnaryOperator<String> edit = UnaryOperator.identity();
  private UnaryOperator<String> tamper = UnaryOperator.identity();
  private String direction = "sendrecv";
  private String marks = "";
  private String groupType = "";
  private String group = "";
  private boolean firstToAnswer;
  private boolean keyed;
  private int version;
  private String heard = "";
  private @Nullable SipText offer;

  Handset(Site site, Line line, String caller, List<String> callees, boolean isCaller)
      throws IOException {
    this.site = site;
    this.line = line;
    this.caller = caller;
    this.callees = callees;
    this.isCaller = isCaller;
    this.voice = new Voice(site.station().host());
    this.button = new Button(site.station().host(), site.spk());
    this.keys = new CallKeys(site, voice, isCaller);
  }

  static Handset ringing(Site site, Line line, SipText invite) throws IOException {
    String body = site.open(invite);
    Optional<String> caller =
        site.isPlain()
            ? find("<(.*?)>", invite.header("From"))
            : find("calling-user-id[^>]*><mcpttURI>(.*?)<", body);
    Optional<String> callee =
        site.isPlain()
            ? find("INVITE (\\S+)", invite.text())
            : find("request-uri[^>]*><mcpttURI>(.*?)<", body)
                .or(() -> find("entry uri=\"(.*?)\"", body));
    Handset handset =
        new Handset(site, line, caller.orElseThrow(), List.of(callee.orElseThrow()), false);
    handset.offer = invite;
    handset.heard = body;
    handset.firstToAnswer = body.contains("first-to-answer");
    return handset;
  }

  public Line line() {
    return line;
  }

  public Voice voice() {
    return voice;
  }

  public Button button() {
    return button;
  }

  public CallKeys keys() {
    return keys;
  }

  public String caller() {
    return caller;
  }

  public String callee() {
    return callees.get(0);
  }

  /** The INVITE or UPDATE that it last sent or received. */
  public SipText offer() {
    return Objects.requireNonNull(offer);
  }

  /** The parts of the last body that it received, in clear. */
  public String heard() {
    return heard;
  }

  /** Offers or accepts floor control, with these {@code a=fmtp} parameters. */
  public Handset withFloor(String parameters) {
    floorParameters = Optional.of(parameters);
    return this;
  }

  /** Calls these users as well, as a client does, for whichever answers first. */
  public Handset firstToAnswer(String... others) {
    firstToAnswer = true;
    callees = new ArrayList<>(callees);
    callees.addAll(List.of(others));
    return this;
  }

  /** Makes its call one of a group: it dials in if the group is the callee, or else invites. */
  public Handset inGroup(String sessionType, String uri) {
    groupType = sessionType;
    group = uri;
    keyed = true;
    return this;
  }

  /** Sets or clears the emergency mark in the offers that follow. */
  public Handset emergency(boolean on) {
    marks = site.isPlain() ? (on ? "emergency" : "normal") : String.valueOf(on);
    return this;
  }

  public Handset direction(String attribute) {
    direction = attribute;
    return this;
  }

  /** Changes the text of each part that it sends, before any XML protection. */
  public Handset editing(UnaryOperator<String> change) {
    edit = change;
    return this;
  }

  /** Changes each body that it sends, after any XML protection. */
  public Handset tampering(UnaryOperator<String> change) {
    tamper = change;
    return this;
  }

  public Handset dial(String... headers) throws IOException {
    return sendOffer("INVITE", headers);
  }

  /** Sends an INVITE or an UPDATE. {@link #awaitOutcome} completes it. */
  public Handset sendOffer(String method, String... more) throws IOException {
    List<String> headers = new ArrayList<>(List.of(more));
    List<Body> parts = new ArrayList<>(List.of(part("application/sdp", sdp())));
    if (!site.isPlain()) {
      parts.addAll(mcBodies());
    } else if (!marks.isEmpty()) {
      headers.add("Priority: " + marks);
    }
    offer = line.request(method, headers, seal(parts, headers));
    return this;
  }

  /** Waits for the final response to its offer, and acknowledges it. */
  public SipText awaitOutcome() throws IOException, InterruptedException {
    SipText response = line.awaitResponse(offer(), 200);
    if (offer().isRequest("INVITE")) {
      line.ack(response, List.of(), "");
    }
    return take(response);
  }

  /** Waits for ringing or early media. */
  public SipText awaitProgress() throws IOException, InterruptedException {
    return take(line.awaitResponse(offer(), 101));
  }

  /** Waits for a re-INVITE, which {@link #answer} or {@link #respond} completes. */
  public Handset awaitOffer() throws IOException, InterruptedException {
    offer = line.awaitRequest("INVITE");
    heard = site.open(offer);
    return this;
  }

  /** Answers the offer in a 200, or in a 183 for early media. */
  public Handset answer(int status, String... more) throws IOException, InterruptedException {
    sendAnswer(status, more);
    if (status == 200) {
      line.awaitRequest("ACK");
    }
    return this;
  }

  void sendAnswer(int status, String... more) throws IOException {
    readSdp();
    List<String> headers = new ArrayList<>(List.of(more));
    line.respond(offer(), status, headers, seal(List.of(part("application/sdp", sdp())), headers));
  }

  /** Responds to the offer with no body. */
  public Handset respond(int status, String... headers) throws IOException {
    line.respond(offer(), status, List.of(headers), "");
    return this;
  }

  /** Sends BYE, and returns the status of the response. */
  public int hangUp() throws IOException, InterruptedException {
    return line.awaitResponse(line.request("BYE", List.of(), ""), 200).status();
  }

  /** Waits for a BYE or CANCEL, and accepts it. */
  public SipText awaitEnd(String method) throws IOException, InterruptedException {
    SipText request = line.awaitRequest(method);
    line.respond(request, 200, List.of(), "");
    if (method.equals("CANCEL")) {
      respond(487);
    }
    return request;
  }

  private SipText take(SipText response) throws IOException {
    heard = site.open(response);
    if (heard.contains("m=audio")) {
      find("called-party-id[^>]*><mcpttURI>(.*?)<", heard)
          .ifPresent(answerer -> callees = List.of(answerer));
      readSdp();
    }
    return response;
  }

  private void readSdp() throws IOException {
    String host = find("^c=IN IP[46] (\\S+)", heard).orElseThrow();
    voice.aimAt(
        new InetSocketAddress(
            host, Integer.parseInt(find("^m=audio (\\d+)", heard).orElseThrow())));
    find("^m=application (\\d+)", heard)
        .ifPresent(port -> button.aimAt(new InetSocketAddress(host, Integer.parseInt(port))));
    keys.read(heard, isCaller ? callee() : caller, isCaller ? caller : callee());
  }

  private String sdp() throws IOException {
    String host = site.station().host().getHostAddress();
    String connection = (host.contains(":") ? "IN IP6 " : "IN IP4 ") + host;
    StringBuilder sdp = new StringBuilder();
    sdp.append(
        "v=0\no=%s 1 %d %s\ns=-\nc=%s\nt=0 0\n".formatted(site, ++version, connection, connection));
    if (site.security() == Security.MIKEY_SAKKE && isCaller != firstToAnswer && !keyed) {
      sdp.append(
          isCaller
              ? keys.keyManagementLine(caller, callee())
              : keys.keyManagementLine(callee(), caller));
      keyed = true;
    }
    sdp.append(
        "m=audio %d RTP/%s 97\n"
            .formatted(voice.port(), site.security() == Security.NONE ? "AVP" : "SAVP"));
    sdp.append("a=rtpmap:97 AMR-WB/16000\na=ptime:20\na=").append(direction).append('\n');
    if (site.security() == Security.SDES) {
      sdp.append(keys.cryptoLine());
    }
    if (floorParameters.isPresent()) {
      sdp.append(
          "m=application %d udp MCPTT\na=fmtp:MCPTT %s\n"
              .formatted(button.port(), floorParameters.get()));
    } else if (heard.contains("m=application")) {
      sdp.append("m=application 0 udp MCPTT\n");
    }
    return sdp.toString().replace("\n", "\r\n");
  }

  private List<Body> mcBodies() {
    boolean listed = callees.size() > 1;
    boolean dialsIn = group.equals(callee());
    String params =
        "<session-type>%s</session-type>".formatted(sessionType())
            + (listed ? "" : element("mcptt-request-uri", "URI", callee()))
            + element("mcptt-calling-user-id", "URI", caller)
            + (group.isEmpty() || dialsIn ? "" : element("mcptt-calling-group-id", "URI", group))
            + (marks.isEmpty() ? "" : element("emergency-ind", "Boolean", marks))
            + (dialsIn ? element("mcptt-client-id", "String", CLIENT_ID) : "");
    Body info =
        part(
            INFO_TYPE,
            "<mcpttinfo xmlns=\"urn:3gpp:ns:mcpttInfo:1.0\"><mcptt-Params>"
                + params
                + "</mcptt-Params></mcpttinfo>");
    String entries =
        callees.stream().map(uri -> "<entry uri=\"" + uri + "\"/>").collect(Collectors.joining());
    String list =
        "<resource-lists xmlns=\"urn:ietf:params:xml:ns:resource-lists\"><list>"
            + entries
            + "</list></resource-lists>";
    return listed ? List.of(info, part("application/resource-lists+xml", list)) : List.of(info);
  }

  private String sessionType() {
    if (!group.isEmpty()) {
      return groupType;
    }
    return firstToAnswer ? "first-to-answer" : "private";
  }

  private static String element(String name, String kind, String value) {
    return "<%s type=\"Normal\"><mcptt%s>%s</mcptt%s></%s>"
        .formatted(name, kind, value, kind, name);
  }

  private Body part(String type, String text) {
    return Body.of(type, edit.apply(text).getBytes(ISO_8859_1));
  }

  /** Returns the body, and adds its type to the headers. */
  private String seal(List<Body> parts, List<String> headers) {
    Body body = site.seal(parts);
    headers.add("Content-Type: " + body.headers().first("Content-Type").orElseThrow());
    return tamper.apply(new String(body.octets(), ISO_8859_1));
  }

  @Override
  public void close() {
    voice.close();
    button.close();
  }
}
