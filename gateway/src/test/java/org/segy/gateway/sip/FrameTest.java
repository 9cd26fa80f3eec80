package org.segy.gateway.sip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class FrameTest {
  /** Found by fuzzing. */
  @Test
  void anOversizedMessageThatEndsEarlyIsRefusedWithItsCause() {
    byte[] octets = "B 0 b\r\nl: 09999299\r\n\r\n".getBytes(UTF_8);
    assertThatThrownBy(() -> Frame.ofDatagram(octets, octets.length))
        .hasMessage("the body is shorter than Content-Length");
  }
}
