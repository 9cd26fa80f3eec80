package org.segy.gateway.groups.documents;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.keys.KeyType;

class GktpDocumentTest {
  private static final String GROUP = "sip:ops@a.example";
  private static final Gktp GOOD =
      new Gktp(KeyType.GMK, Optional.empty(), "1", Optional.empty(), "011A");
  private static final String ELEMENT =
      "<GKTPs xmlns='urn:3gpp:ns:mcpttGKTP:1.0'><GMK-GKTPs><GKTP id='1'>\n 01\n 1A </GKTP>MORE</GMK-GKTPs></GKTPs>";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<group xmlns='urn:oma:xml:poc:list-service'><list-service uri='sip:ops@a.example'>%s</list-service></group>",
        "<xcap-diff><element sel='https://h/x/org.3gpp.MCPTT-GKTP/global/byGroupID/sip%%3Aops%%40a.example/~~/group'>%s</element></xcap-diff>",
        "\uFEFF\n%s"
      })
  void itIsReadAtAnyLevel(String frame) throws Exception {
    byte[] octets = frame.formatted(ELEMENT.replace("MORE", "<future/>")).getBytes(UTF_8);

    assertThat(GktpDocument.isXml(octets)).isTrue();
    assertThat(GktpDocument.read(octets).forGroup(Optional.of(GROUP)))
        .isEqualTo(GktpDocument.of(GROUP, List.of(GOOD)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      <GKTP id='1'>01</GKTP>                           | GKTP[id="1"]: an earlier sibling has the same id
      <GKTP>01</GKTP>                                  | it has no id
      <GKTP id='2'>ARoFAQ==</GKTP>                     | GKTP[id="2"]: it holds base64
      <GKTP id='2'>011</GKTP>                          | octets in hex
      <GKTP id='2'/>                                   | octets in hex
      <GKTP id='2' activationtime='soon'>01</GKTP>     | activationtime "soon" is not a time
      <GKTP id='2' activationtime='1900-01-01'>01</GKTP> | outside the range
      <on-network-regrouped-GKTPs/>                    | has no temporary-MCPTT-group-ID
      """)
  void aBadElementIsNamedAndSpoilsOnlyItself(String more, String complaint) throws Exception {
    GktpDocument document = read(more);

    assertThat(document.gktps()).containsExactly(GOOD);
    assertThat(document.faults()).hasSize(1);
    assertThat(document.faults().get(0)).hasMessageContaining(complaint);
  }

  @Test
  void someFaultsVoidTheWholeDocument() {
    assertThatThrownBy(() -> read("<anyExt><future must-understand='true'/></anyExt>"))
        .hasMessageContaining("<future> must be understood");
    assertThatThrownBy(() -> read("<GKTP/>".repeat(128))).hasMessageContaining("over 128 GKTPs");
    assertThatThrownBy(() -> read("").forGroup(Optional.empty()))
        .hasMessageContaining("name the group");
    assertThatThrownBy(() -> GktpDocument.of(GROUP, List.of(GOOD)).forGroup(Optional.of("sip:x@y")))
        .hasMessageContaining("is that of");
    assertThatThrownBy(() -> GktpDocument.of(GROUP, List.of()).forGroup(Optional.empty()))
        .hasMessageContaining("no <GKTP>");
  }

  @Test
  void anyNameSurvivesADocumentAndAPath() throws Exception {
    Random random = new Random(6);
    String odd = "ab1.%+/?#&<>\"'[]~;=é";
    for (int round = 0; round < 300; round++) {
      String user =
          random
              .ints(1 + random.nextInt(8), 0, odd.length())
              .mapToObj(i -> odd.substring(i, i + 1))
              .collect(Collectors.joining());
      String group = "sip:" + user + "@a.example";
      GktpDocument document =
          GktpDocument.of(
              group,
              List.of(
                  GOOD,
                  new Gktp(
                      KeyType.MKFC,
                      Optional.of(group),
                      user,
                      Optional.of(Instant.ofEpochSecond(1 + random.nextInt(1 << 30))),
                      "ff")));
      String entry = XcapPath.ofKeys(group, random.nextBoolean());

      assertThat(GktpDocument.read(document.toXml().getBytes(UTF_8))).isEqualTo(document);
      assertThat(XcapDiff.read(XcapDiff.write("https://h/", Map.of(entry, document))).keys())
          .containsExactly(document);
      URI target =
          URI.create("https://h/xcap/" + XcapPath.ofRegroup(group, group, random.nextBoolean()));
      assertThat(target.normalize()).isEqualTo(target);
      XcapPath path = XcapPath.parse(target.getRawPath()).orElseThrow();
      assertThat(path.group()).isEqualTo(group);
      assertThat(path.temporary()).contains(group);
    }
  }

  @Test
  void damagedDocumentsAreReadOrRefusedAndNothingElse() {
    Random random = new Random(7);
    byte[] whole =
        GktpDocument.of(
                GROUP,
                List.of(
                    GOOD,
                    new Gktp(
                        KeyType.GMK, Optional.of(GROUP), "2", Optional.of(Instant.now()), "ff")))
            .toXml()
            .getBytes(UTF_8);
    int refused = 0;
    for (int round = 0; round < 1000; round++) {
      byte[] damaged = whole.clone();
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt(128);
      try {
        GktpDocument.read(damaged).gktps().forEach(gktp -> assertThat(gktp.message()).isNotEmpty());
      } catch (RefusedException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 999);
  }

  private static GktpDocument read(String more) throws RefusedException {
    return GktpDocument.read(ELEMENT.replace("MORE", more).getBytes(UTF_8));
  }
}
