package org.segy.gateway.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Map;
import org.junit.jupiter.api.Test;

class IdentityMapTest {
  private final IdentityMap map =
      new IdentityMap(
          Map.of(
              "sip:unit-*@radio.example", "sip:7*@pbx.example",
              "sip:desk@radio.example", "sip:700@pbx.example"));

  @Test
  void translatesBothWays() {
    assertThat(map.toPeer("sip:unit-12@radio.example")).isEqualTo("sip:712@pbx.example");
    assertThat(map.fromPeer("sip:712@pbx.example")).isEqualTo("sip:unit-12@radio.example");
  }

  @Test
  void anExactEntryOutranksAPattern() {
    assertThat(map.fromPeer("sip:700@pbx.example")).isEqualTo("sip:desk@radio.example");
  }

  @Test
  void leavesOtherIdentitiesAlone() {
    assertThat(map.toPeer("sip:alice@police.example")).isEqualTo("sip:alice@police.example");
    assertThat(map.find("sip:812@pbx.example")).isEmpty();
  }

  @Test
  void refusesEntriesThatCannotBeReversed() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new IdentityMap(Map.of("sip:a@x", "1", "sip:b@x", "1")))
        .withMessageContaining("mapped twice");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new IdentityMap(Map.of("sip:a*@x", "1*", "sip:b*@x", "12*")))
        .withMessageContaining("mapped twice");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new IdentityMap(Map.of("sip:*@x", "1")))
        .withMessageContaining("one * each");
  }
}
