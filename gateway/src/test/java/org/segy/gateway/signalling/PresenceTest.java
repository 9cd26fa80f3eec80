package org.segy.gateway.signalling;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.gateway.signalling.Refusals.assertRefused;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

class PresenceTest {
  private static final String GROUP = "sip:ops&more@a.example";
  private static final String MEMBER = "sip:bo@b.example";
  private static final String CLIENT =
      "<m:affiliation client=\"urn:uuid:1\" status=\"affiliating\"/>";
  private static final String PIDF =
      """
      <p:presence xmlns:p="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0"
          entity="sip:ops&amp;more@a.example">
        <p:tuple id="sip:bo@b.example"><p:status><p:basic>open</p:basic>%s</p:status></p:tuple>
        <m:p-id> 7 </m:p-id>
      </p:presence>
      """
          .formatted(CLIENT);

  private static Presence read(byte[] xml) throws RefusedException {
    return Presence.find(List.of(Body.of(Presence.MEDIA_TYPE, xml)), GROUP, MEMBER).orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16"})
  void readsPrefixesAndWritesWhatItRead(String charset) throws RefusedException {
    Presence presence = read(PIDF.replace("\n", "\r\n").getBytes(Charset.forName(charset)));

    assertThat(presence).isEqualTo(new Presence(List.of("urn:uuid:1"), Optional.of("7")));
    assertThat(read(presence.toBody(GROUP, MEMBER).octets())).isEqualTo(presence);
  }

  @ParameterizedTest
  @CsvSource({
    "p:presence, p:absence, MALFORMED, <presence>",
    "sip:ops, sip:other, MALFORMED, of the group",
    "sip:bo@, sip:cy@, MALFORMED, of the user",
    "client=, group=, MALFORMED, client of <affiliation>",
    "sip:bo@, sip:AA;iv=AA;key-id=AA@, BAD_XML_ENCRYPTION, has no SPK"
  })
  void namesEachFault(String good, String bad, Refusal reason, String cause) {
    assertRefused(reason, cause, () -> read(PIDF.replace(good, bad).getBytes(UTF_8)));
  }

  @Test
  void boundsTheClients() {
    assertRefused(
        Refusal.MALFORMED,
        "more than 64",
        () -> read(PIDF.replace(CLIENT, CLIENT.repeat(65)).getBytes(UTF_8)));
  }
}
