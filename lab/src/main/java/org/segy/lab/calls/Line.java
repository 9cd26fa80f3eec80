package org.segy.lab.calls;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One Call-ID at a {@link Station}. A script sends each message, and waits for each in turn. */
public final class Line {
  static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Station station;
  private final String callId;
  private final String tag = UUID.randomUUID().toString().substring(0, 8);
  private final String local;
  private final BlockingQueue<SipText> inbox = new LinkedBlockingQueue<>();
  private final List<SipText> passedOver = new ArrayList<>();
  private final Map<SipText, Station.Path> heard = new ConcurrentHashMap<>();
  private String remote;
  private String target;
  private int sequence;
  private volatile @Nullable Script script;

  /** Answers requests as they come, on the station's own thread. */
  @FunctionalInterface
  public interface Script {
    void answer(Line line, SipText request) throws IOException;
  }

  Line(Station station, String callId, String from, String to) {
    this.station = station;
    this.callId = callId;
    this.local = "<" + from + ">;tag=" + tag;
    this.remote = "<" + to + ">";
    this.target = to;
  }

  static Line answering(Station station, SipText request) {
    Line line =
        new Line(station, request.header("Call-ID"), uri(request, "To"), uri(request, "From"));
    line.remote = request.header("From");
    line.target = request.header("Contact").isEmpty() ? line.target : uri(request, "Contact");
    return line;
  }

  private static String uri(SipText message, String header) {
    return SipText.find("<(.*?)>", message.header(header)).orElseThrow();
  }

  /** Hands every later request to a script, in place of {@link #awaitRequest}. */
  public Line follow(Script answers) {
    script = answers;
    return this;
  }

  /** Repeats are dropped. */
  void receive(SipText message, Station.Path back) throws IOException {
    if (heard.put(message, back) != null) {
      return;
    }
    Script answers = script;
    if (answers != null && message.status() == 0) {
      answers.answer(this, message);
    } else {
      inbox.add(message);
    }
  }

  public String callId() {
    return callId;
  }

  /** Every message that has come, in no order. */
  public List<SipText> heard() {
    return List.copyOf(heard.keySet());
  }

  public SipText request(String method, List<String> headers, String body) throws IOException {
    return send(method, newVia(), ++sequence, headers, body);
  }

  public SipText cancel(SipText invite) throws IOException {
    return send("CANCEL", invite.header("Via"), number(invite), List.of(), "");
  }

  /** Acknowledges the final response to an INVITE. */
  public void ack(SipText response, List<String> headers, String body) throws IOException {
    remote = response.header("To");
    String via = response.status() < 300 ? newVia() : response.header("Via");
    send("ACK", via, number(response), headers, body);
  }

  private SipText send(String method, String via, int number, List<String> more, String body)
      throws IOException {
    List<String> headers = new ArrayList<>();
    headers.addAll(List.of("Via: " + via, "From: " + local, "To: " + remote, "Call-ID: " + callId));
    headers.addAll(List.of("CSeq: " + number + " " + method, contact()));
    headers.addAll(more);
    SipText request = SipText.of(method + " " + target + " SIP/2.0", headers, body);
    station.send(request.octets());
    return request;
  }

  public void respond(SipText request, int status, List<String> more, String body)
      throws IOException {
    List<String> headers = new ArrayList<>(more);
    headers.add(contact());
    Objects.requireNonNull(heard.get(request))
        .send(response(request, status, ";tag=" + tag, headers, body).octets());
  }

  static SipText response(SipText request, int status, String tag, List<String> more, String body) {
    List<String> headers = new ArrayList<>();
    for (String name : List.of("Via", "From", "To", "Call-ID", "CSeq")) {
      String value = request.header(name);
      headers.add(name + ": " + value + (name.equals("To") && !value.contains(";tag=") ? tag : ""));
    }
    headers.addAll(more);
    return SipText.of("SIP/2.0 " + status + " Lab", headers, body);
  }

  public SipText awaitRequest(String method) throws IOException, InterruptedException {
    return await(message -> message.isRequest(method), method);
  }

  /** The next response to a request whose status is at least this. */
  public SipText awaitResponse(SipText request, int least)
      throws IOException, InterruptedException {
    String cseq = request.header("CSeq");
    SipText response =
        await(
            message -> message.status() >= least && message.header("CSeq").equals(cseq),
            "a response to " + cseq);
    if (response.status() / 100 == 2 && !response.header("Contact").isEmpty()) {
      remote = response.header("To");
      target = uri(response, "Contact");
    }
    return response;
  }

  private SipText await(Predicate<SipText> wanted, String what)
      throws IOException, InterruptedException {
    while (passedOver.stream().noneMatch(wanted)) {
      passedOver.add(take(inbox, what + " at " + station.address() + " after " + passedOver));
    }
    SipText found = passedOver.stream().filter(wanted).findFirst().orElseThrow();
    passedOver.remove(found);
    return found;
  }

  static <T> T take(BlockingQueue<T> queue, String what) throws IOException, InterruptedException {
    T next = queue.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    if (next == null) {
      throw new IOException("waited in vain for " + what);
    }
    return next;
  }

  private String contact() {
    return "Contact: <" + station.address().replace("sip:", "sip:lab@") + ">";
  }

  private String newVia() {
    String transport = station.transport().toUpperCase(Locale.ROOT);
    return "SIP/2.0/"
        + transport
        + " "
        + station.hostAndPort()
        + ";branch=z9hG4bK"
        + UUID.randomUUID();
  }

  private static int number(SipText message) {
    return Integer.parseInt(SipText.find("(\\d+)", message.header("CSeq")).orElseThrow());
  }
}
