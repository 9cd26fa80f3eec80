package org.segy.lab.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.segy.lab.calls.Conversation;
import org.segy.lab.calls.Receptionist;
import org.segy.lab.calls.SipText;
import org.segy.lab.calls.Station;

/** Causes a fault, waits for proof that it has taken effect, lets it last, and takes it away. */
final class Saboteur {
  private static final long CKR_DEVICE_ERROR = 0x30;
  private static final Duration CLOCK_STEP = Duration.ofHours(1);

  private final Testbed bed;
  private final Traffic traffic;
  private final Duration length;
  private boolean variant;

  Saboteur(Testbed bed, Traffic traffic, Duration length) {
    this.bed = bed;
    this.traffic = traffic;
    this.length = length;
  }

  /** Returns a remark on how it went, or the empty string. */
  String cause(Fault fault) throws Exception {
    switch (fault) {
      case GATEWAY_KILLED -> killGateway();
      case KEY_HOLDER_KILLED -> outage(bed.holder::kill, bed::restartHolder);
      case HSM_VANISHES -> outage(bed.rootToken::vanish, bed.rootToken::heal);
      case HSM_HANGS -> outage(bed.rootToken::hang, bed.rootToken::heal);
      case HSM_FAILS -> outage(() -> bed.rootToken.failWith(CKR_DEVICE_ERROR), bed.rootToken::heal);
      case TLS_TOKEN_VANISHES -> outage(this::loseTlsToken, bed.tlsToken::heal);
      case DISK_FULL -> outage(() -> limitFiles("1"), () -> limitFiles("unlimited"));
      case PEER_RESTARTS -> restartPolice();
      case CLOCK_AHEAD -> stepClock(CLOCK_STEP);
      case CLOCK_BEHIND -> stepClock(CLOCK_STEP.negated());
      case KEY_PERIOD_ENDS -> awaitNextKeyPeriod();
      case RELOAD -> reload();
      case PACKET_LOSS -> losePackets();
      case ADDRESS_REFUSES -> failOver(503);
      case ADDRESS_SILENT -> failOver(0);
      case SESSION_EXPIRES -> neglectSession();
      case FLOOD -> {
        return new Flood(bed.noisy.site(), bed.fire.site().uri("victim"))
            .run(length.multipliedBy(4));
      }
    }
    return "";
  }

  @FunctionalInterface
  private interface Step {
    void run() throws Exception;
  }

  private void outage(Step start, Step end) throws Exception {
    try {
      start.run();
      Drill.await("the gateway to report an outage", () -> !bed.isReady());
      Thread.sleep(length.toMillis());
    } finally {
      end.run();
    }
  }

  private void killGateway() throws Exception {
    bed.service.kill();
    bed.restartService();
    traffic.activities().forEach(Activity::abort);
  }

  /** The standing call's connection goes too, and cannot be made again without the key. */
  private void loseTlsToken() throws Exception {
    bed.tlsToken.vanish();
    Drill.await("the gateway to miss its TLS key", () -> !bed.isReady());
    bed.pbx.site().trust(bed.gateway); // A resumed TLS session would need no key.
    bed.pbx.site().station().dropConnections();
    Drill.await(
        "a probe of the PBX to fail",
        () -> bed.service.metric("segy_sip_addresses_up", "peer=\"pbx\"") == 0);
    abortNewWork();
  }

  /** Past this size, the gateway can write to no file: not its store, and not its log. */
  private void limitFiles(String octets) throws IOException, InterruptedException {
    Process prlimit =
        new ProcessBuilder("prlimit", "--pid", "" + bed.service.pid(), "--fsize=" + octets + ":")
            .redirectErrorStream(true)
            .start();
    String output = new String(prlimit.getInputStream().readAllBytes(), UTF_8);
    Drill.require(prlimit.waitFor() == 0, output);
  }

  private void restartPolice() throws InterruptedException {
    Station station = bed.police.site().station();
    station.ignore(message -> true);
    station.dropConnections();
    station.forgetAll();
    bed.policeGms.crash();
    Thread.sleep(length.toMillis());
    station.ignore(message -> false);
    station.dropConnections();
    abortNewWork();
  }

  private void abortNewWork() {
    traffic.activities().stream()
        .filter(activity -> !activity.toString().equals(Traffic.STANDING))
        .forEach(Activity::abort);
  }

  private void stepClock(Duration step) throws Exception {
    double before = badTimestamps();
    try {
      bed.setClock(step);
      Drill.await("the gateway to see another time", () -> badTimestamps() > before);
      Thread.sleep(length.toMillis());
    } finally {
      bed.setClock(Duration.ZERO);
    }
    Thread.sleep(2000); // libfaketime reads its file about once a second.
  }

  private double badTimestamps() throws IOException, InterruptedException {
    return bed.service.metric("segy_refusals_total", "reason=\"bad-timestamp\"");
  }

  private void awaitNextKeyPeriod() throws Exception {
    long now = bed.keyPeriod.numberAt(Instant.now());
    Drill.await("the next key period", () -> bed.keyPeriod.numberAt(Instant.now()) > now);
  }

  private void reload() throws IOException {
    variant = !variant;
    bed.configure(variant);
    String changes = bed.gateway.run("reload").outIfDone();
    Drill.require(changes.contains("spare"), "the reload changed no peer: " + changes);
  }

  /** The radio system also misses the first copy of each 200 that the gateway must repeat. */
  private void losePackets() throws Exception {
    Set<SipText> missed = ConcurrentHashMap.newKeySet();
    Station radio = bed.radio.site().station();
    double before = bed.service.metric("segy_media_packets_dropped_total");
    radio.ignore(
        message ->
            message.status() == 200
                && message.header("CSeq").endsWith("INVITE")
                && missed.add(message));
    traffic.speech.setLossy(true);
    try {
      Thread.sleep(length.toMillis());
      Drill.await(
          "a lost response and a repeated packet",
          () ->
              !missed.isEmpty() && bed.service.metric("segy_media_packets_dropped_total") > before);
    } finally {
      traffic.speech.setLossy(false);
      radio.ignore(message -> false);
    }
  }

  /** The first of a peer's addresses answers with this status, or with zero not at all. */
  private void failOver(int status) throws Exception {
    Drill.await(
        "both addresses to answer probes",
        () -> bed.service.metric("segy_sip_addresses_up", "peer=\"twin\"") == 2);
    AtomicBoolean tried = new AtomicBoolean();
    bed.twinFront.serve(
        "INVITE",
        (line, request) -> {
          if (request.isRequest("INVITE")) {
            line.respond(request, status, List.of(), "");
          }
        });
    bed.twinFront.ignore(
        message -> {
          tried.compareAndSet(false, message.isRequest("INVITE"));
          return status == 0 && message.isRequest("INVITE");
        });
    try (Conversation call = conversation(bed.fire, bed.twin)) {
      call.ring();
      call.answer();
      Drill.require(tried.get(), "the first address was not tried");
      traffic.speech.burst(call.caller().voice(), call.callee().voice(), packet -> {});
      call.hangUp();
    }
  }

  /** RFC 4028 10: the gateway hangs up 30 s before a session of 90 s would expire. */
  private void neglectSession() throws Exception {
    try (Conversation call = conversation(bed.radio, bed.pbx)) {
      call.ring("Supported: timer", "Session-Expires: 90;refresher=uac");
      call.answer();
      Drill.require(!call.awaitCleared(Duration.ofSeconds(50)), "the session was ended early");
      Drill.require(call.awaitCleared(Duration.ofSeconds(40)), "the session did not expire");
    }
  }

  private static Conversation conversation(Receptionist from, Receptionist to) throws IOException {
    return new Conversation(from.site(), from.site().uri("cy"), to, to.site().uri("di"));
  }
}
