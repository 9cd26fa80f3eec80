package org.segy.lab.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.segy.lab.calls.Voice;

/** Speaks in a call, over a network that may be bad, and checks what is heard. */
final class Speech {
  private static final int BURST = 12;
  private static final String OVER = Wiretap.SPEECH + "over";

  private final Random random = new Random(7);
  private volatile boolean lossy;

  /** Has packets lost, swapped, repeated, and repeated with another payload. */
  void setLossy(boolean on) {
    lossy = on;
  }

  /**
   * Sends a burst. Exactly the packets that were not lost must be heard, once each.
   *
   * @param tap is shown each datagram that arrives, before it is judged
   */
  void burst(Voice talker, Voice listener, Consumer<byte[]> tap) throws IOException {
    List<String> said = new ArrayList<>();
    List<byte[]> wire = new ArrayList<>();
    for (int i = 0; i < BURST; i++) {
      byte[] packet = talker.utter((Wiretap.SPEECH + i).getBytes(ISO_8859_1));
      // An SRTP receiver takes its roll-over counter from the first packet, so that one is spared.
      int fate = lossy && i > 1 ? random.nextInt(5) : -1;
      if (fate != 0) {
        said.add(Wiretap.SPEECH + i);
        wire.add(fate == 1 ? Math.max(1, wire.size() - 2) : wire.size(), packet);
      }
      if (fate == 2 || fate == 3) {
        byte[] again = packet.clone();
        again[again.length - 1] = (byte) (again[again.length - 1] ^ (fate - 2));
        wire.add(again);
      }
    }
    wire.add(talker.utter(OVER.getBytes(ISO_8859_1)));
    for (byte[] packet : wire) {
      talker.sendRaw(packet);
    }
    List<String> heard = hearBurst(listener, tap);
    if (heard.size() != said.size() || !heard.containsAll(said)) {
      throw new IOException("said " + said + ", but heard " + heard);
    }
  }

  private static List<String> hearBurst(Voice listener, Consumer<byte[]> tap) throws IOException {
    List<String> heard = new ArrayList<>();
    while (true) {
      byte[] packet = listener.awaitDatagram();
      tap.accept(packet);
      String words = new String(listener.open(packet), ISO_8859_1);
      if (words.equals(OVER)) {
        return heard;
      }
      heard.add(words);
    }
  }
}
