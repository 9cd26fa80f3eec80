package org.segy.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.segy.testing.Programs;

/** Input past each limit, and the densest input within one, is refused in half the usual heap. */
class LimitsTest {
  private static final int MEBI = 1 << 20;

  /** The target, and an input of this many octets: a start, a piece over and over, and an end. */
  private record Case(String target, int octets, String start, String piece, String end) {
    byte[] input() {
      int room = octets - start.length() - end.length();
      return (start + piece.repeat(room / piece.length()) + end).getBytes(ISO_8859_1);
    }
  }

  private static final List<Case> CASES =
      List.of(
          new Case("mikey", 8193, "", "\1", ""),
          new Case("pasted", 16 * MEBI, "", "A\n", ""),
          new Case("sip", MEBI, "INVITE sip:a SIP/2.0\r\n", "a: b\r\n", "\r\n"),
          new Case("sip", 99, "INVITE sip:a SIP/2.0\r\nl: ", "9", "\r\n\r\n"),
          new Case("multipart", MEBI / 4, "multipart/mixed;boundary=b\n", "--b\n\n\n", "--b--"),
          new Case("sdp", MEBI / 4, "v=0\n", "m=a 0 b c\n", ""),
          new Case("mc-xml", MEBI / 4, "", "<a>", ""),
          new Case("mc-xml", 999, "<!DOCTYPE a [<!ENTITY b '", "c", "'>]><a>&b;</a>"),
          new Case("groups", 17 * MEBI, "<group>", " ", "</group>"),
          new Case("groups", 16 * MEBI, "<group>", "<a/>b", "</group>"),
          new Case("groups", 16 * MEBI, "<group>", "<a b='' c='' d=''/>", "</group>"),
          new Case("groups", 16 * MEBI, "<group>", "<a>bbbbbbbbbbb</a>ccccccccccc", "</group>"),
          new Case("rewrap-body", 16 * MEBI, "{\"message\":[", "{},", "{}]}"),
          new Case("config", 17 * MEBI, "", "#", ""),
          new Case("key-holder", 2 * MEBI, "", "\177", ""));

  @Test
  void eachIsRefusedUnderACappedHeap() {
    Programs.Result result =
        Programs.run(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx256m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            LimitsTest.class.getName());
    assertThat(result.out().lines()).as(result.err()).hasSameSizeAs(CASES).containsOnly("refused");
  }

  public static void main(String[] arguments) throws Exception {
    for (Case each : CASES) {
      try {
        boolean accepted = Harness.accepts(Targets.named(each.target()), each.input());
        System.out.println(accepted ? "accepted " + each : "refused");
      } catch (OutOfMemoryError e) {
        System.out.println("out of memory on " + each);
      }
    }
  }
}
