package org.segy.gateway.media.floor;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A call with a clock that moves only when told to, which records what an agent sends. */
final class TestCall implements FloorAgent.Call {
  static final String LOCAL = "sip:radio@radio.example";
  static final String LISTENER = "sip:listener@police.example";

  FloorAgent agent;
  FloorMessage last;
  Optional<String> remoteTalker = Optional.empty();
  int indicator = Indicator.NORMAL;
  long now = 1_000_000;

  private final List<MessageType> sent = new ArrayList<>();

  void start(FloorAgent started) {
    agent = started;
    agent.start(now);
  }

  void receive(FloorMessage message) {
    agent.receive(message, now);
  }

  void receive(MessageType type) {
    receive(FloorMessage.of(type));
  }

  /** The local talker speaks, a packet every 20 ms. */
  void talk(long millis) {
    for (long end = now + millis; now < end; ) {
      agent.localSpeech(now);
      pass(20);
    }
  }

  void pass(long millis) {
    for (long end = now + millis; now < end; ) {
      now += 20;
      agent.tick(now);
    }
  }

  /** What was sent since the last time that this was asked. */
  List<MessageType> sent() {
    List<MessageType> types = List.copyOf(sent);
    sent.clear();
    return types;
  }

  @Override
  public void send(FloorMessage message) {
    sent.add(message.type());
    last = message;
  }

  @Override
  public Optional<String> localTalker() {
    return Optional.of(LOCAL);
  }

  @Override
  public int localSsrc() {
    return 77;
  }

  @Override
  public int priority() {
    return 5;
  }

  @Override
  public int indicator() {
    return indicator;
  }

  @Override
  public boolean mayTalk(Optional<String> remoteUser) {
    return !remoteUser.equals(Optional.of(LISTENER));
  }

  @Override
  public void remoteTalker(Optional<String> remoteUser) {
    remoteTalker = remoteUser;
  }
}
