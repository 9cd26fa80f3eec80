package org.segy.lab.faults;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.MessageType;
import org.segy.gateway.policy.Peer;
import org.segy.lab.calls.Conversation;
import org.segy.lab.calls.Handset;
import org.segy.lab.calls.Receptionist;
import org.segy.lab.calls.SipText;

/** Calls of every pairing, group calls, key changes, and one call that stays up. */
final class Traffic implements AutoCloseable {
  static final String STANDING = "standing call";

  private static final Duration BETWEEN_CALLS = Duration.ofMillis(400);

  final Speech speech = new Speech();

  private final Testbed bed;
  private final Wiretap tap;
  private final Ledger ledger;
  private final GroupKeyTraffic keys;
  private final List<Activity> activities;
  private @Nullable Standing standing;

  private record Standing(
      Conversation call, Consumer<byte[]> atCallee, Consumer<byte[]> atCaller) {}

  Traffic(Testbed bed, Wiretap tap, Ledger ledger, Consumer<String> violations) {
    this.bed = bed;
    this.tap = tap;
    this.ledger = ledger;
    this.keys = new GroupKeyTraffic(bed, ledger, violations);
    this.activities =
        List.of(
            new Activity("police to fire", BETWEEN_CALLS, this::betweenAgencies),
            calls(bed.radio, bed.police, false),
            calls(bed.police, bed.pbx, false),
            calls(bed.noisy, bed.fire, true),
            new Activity("group call", BETWEEN_CALLS, this::groupCall),
            new Activity("key change", Duration.ofSeconds(1), onAbort -> keys.change()),
            new Activity(STANDING, Duration.ofMillis(200), this::keepTalking));
  }

  List<Activity> activities() {
    return activities;
  }

  private Activity calls(Receptionist from, Receptionist to, boolean emergency) {
    String name = from.site() + " to " + to.site() + (emergency ? ", emergency" : "");
    return new Activity(
        name,
        BETWEEN_CALLS,
        onAbort -> {
          try (Conversation call = between(from, to, "for-" + from.site(), onAbort)) {
            call.caller().emergency(emergency);
            ring(call, from, to);
            call.answer();
            talk(call, tapAt(call.callee(), to, "callee"), tapAt(call.caller(), from, "caller"));
            call.hangUp();
          }
        });
  }

  /** With floor control, which reaches the police under an SPK that outlives the gateway. */
  private void betweenAgencies(Consumer<Runnable> onAbort) throws Exception {
    try (Conversation call = between(bed.police, bed.fire, "bo", onAbort)) {
      call.caller().withFloor("mc_priority=5");
      ring(call, bed.police, bed.fire).withFloor("mc_priority=5");
      call.answer();
      call.caller().button().send(FloorMessage.of(MessageType.REQUEST));
      call.callee().button().await(MessageType.REQUEST);
      call.callee().button().send(FloorMessage.of(MessageType.GRANTED));
      tap.floorControl(call.caller().button().awaitDatagram());
      talk(
          call,
          tapAt(call.callee(), bed.fire, "callee"),
          tapAt(call.caller(), bed.police, "caller"));
      call.hangUp();
    }
  }

  /** Under a GMK that outlives the gateway, and that the gateway changes every 20 s. */
  private void groupCall(Consumer<Runnable> onAbort) throws Exception {
    String member = bed.police.site().uri("member");
    try (Conversation call =
        new Conversation(bed.radio.site(), Testbed.RADIO_GROUP, bed.police, member)) {
      onAbort.accept(call::silence);
      call.caller().inGroup("prearranged", Testbed.RADIO_GROUP);
      ring(call, bed.radio, bed.police)
          .withFloor("mc_priority=5")
          .voice()
          .use(keys.listener(member));
      call.answer();
      speech.burst(call.caller().voice(), call.callee().voice(), tap::groupSpeech);
      tap.floorControl(call.callee().button().awaitDatagram());
      call.hangUp();
    }
  }

  private void keepTalking(Consumer<Runnable> onAbort) throws Exception {
    Standing up = standing;
    standing = null;
    Conversation call = up != null ? up.call() : between(bed.fire, bed.pbx, "desk", onAbort);
    try {
      if (up == null) {
        ring(call, bed.fire, bed.pbx);
        call.answer();
        up =
            new Standing(
                call,
                tapAt(call.callee(), bed.pbx, "callee"),
                tapAt(call.caller(), bed.fire, "caller"));
      }
      talk(call, up.atCallee(), up.atCaller());
      standing = up;
    } finally {
      if (standing == null) {
        call.close();
      }
    }
  }

  private static Conversation between(
      Receptionist from, Receptionist to, String callee, Consumer<Runnable> onAbort)
      throws IOException {
    Conversation call =
        new Conversation(from.site(), from.site().uri("al"), to, to.site().uri(callee));
    onAbort.accept(call::silence);
    return call;
  }

  private Handset ring(Conversation call, Receptionist from, Receptionist to)
      throws IOException, InterruptedException {
    Handset callee = call.ring();
    if (from.site().security() == Peer.Security.MIKEY_SAKKE) {
      ledger.rang(call.caller().keys().pck().id());
    }
    boolean hidden = to.site().spk().isPresent();
    tap.signalling(callee.offer(), hidden ? List.of(callee.caller(), callee.callee()) : List.of());
    return callee;
  }

  private void talk(Conversation call, Consumer<byte[]> atCallee, Consumer<byte[]> atCaller)
      throws IOException {
    speech.burst(call.caller().voice(), call.callee().voice(), atCallee);
    speech.burst(call.callee().voice(), call.caller().voice(), atCaller);
  }

  /** Names the key that a handset hears under, and counts the roll-overs of its stream. */
  private Consumer<byte[]> tapAt(Handset listener, Receptionist site, String end) {
    if (site.site().security() == Peer.Security.NONE) {
      return packet -> {};
    }
    String key =
        SipText.find("inline:(\\S+)", listener.heard())
            .orElseGet(() -> listener.keys().pck().id() + " " + end);
    AtomicLong last = new AtomicLong(-1);
    return packet -> {
      char sequence = ByteBuffer.wrap(packet).getChar(2);
      long index =
          last.updateAndGet(before -> before < 0 ? sequence : before + (short) (sequence - before));
      tap.privateSpeech(key, packet, (int) (index >> 16));
    };
  }

  @Override
  public void close() {
    activities.forEach(Activity::close);
  }
}
