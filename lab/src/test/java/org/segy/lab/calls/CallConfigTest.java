package org.segy.lab.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.calls.CallSettings;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigException;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.media.srtp.GroupTrailer;
import org.segy.gateway.policy.Patch;
import org.segy.lab.Agency;

class CallConfigTest {
  private static final String GOOD =
      """
      kms: {uri: segy.agency.example, key-period: 2592000}
      hsm: {module: vendor.so, token: segy, pin-file: pin}
      listen:
        sip: ["sip:127.0.0.1:5060;transport=tcp"]
      media: {address: 127.0.0.1, ports: 30000-39999}
      peers:
        police:
          security: mikey-sakke
          identities: ["sip:*@police.example"]
          kms-certificates: [police-kms.xml]
          sip: sip:127.0.0.2:5070;transport=tcp
          insecure-transport: true
        radio:
          security: none
          signalling: plain
          identities: ["sip:*@radio.example"]
          sip: sip:127.0.0.3:5070;transport=udp
          insecure-transport: yes
      """;

  private static final String PATCHED =
      GOOD
          + """
      routes:
        - {from: radio, to: police, allow: [group-call]}
      groups:
        sip:ops@police.example: {home: police, members: ["sip:ch*@radio.example"]}
      patches:
        one: {group: sip:ops@police.example, member: sip:ch1@radio.example, codec: pcmu/8000}
        two: {group: sip:ops@police.example, member: sip:ch2@radio.example, fmtp: octet-align=1}
      """;

  @TempDir static Path directory;

  @BeforeAll
  static void writeCertificates() throws IOException {
    new Agency("police").enrol(directory);
  }

  private static CallSettings read(String yaml) throws IOException {
    return config(yaml).calls();
  }

  private static Config config(String yaml) throws IOException {
    return Config.read(Files.writeString(directory.resolve("segy.yaml"), yaml));
  }

  @Test
  void aTcpListenerServesAUdpPeerToo() throws IOException {
    CallSettings settings = read(GOOD);

    HopSettings radio = settings.peers().get("radio");
    assertThat(
            radio
                .sip()
                .localEnd(radio.sip().addresses().get(0), settings.listeners())
                .orElseThrow())
        .hasToString("sip:127.0.0.1:5060;transport=udp");
    assertThat(radio.signalling()).isEqualTo(HopSettings.Signalling.PLAIN);
    assertThat(settings.peers().get("police").gatewayPsi())
        .isEqualTo("sip:mcptt@segy.agency.example");
  }

  @Test
  void aPeerWithNoAddressOnlyExchangesKeys() throws IOException {
    assertThat(read(GOOD.replaceFirst(" +sip: sip:127.0.0.2.*\n", "")).peers())
        .containsOnlyKeys("radio");
  }

  @ParameterizedTest(name = "{2}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          transport: true       | transport: false                    | :11: peers.police.sip: use transport=tls
          2:5070;transport=tcp  | 2:5070;transport=tls                | needs the peer's tls.trust
          127.0.0.3:5070        | [::1]:5070                          | no UDP or TCP listener of that IP version
          127.0.0.3:5070        | 127.0.0.2:5071                      | cannot be told apart from police
          127.0.0.3:5070        | radio.example                       | needs an IP address
          127.0.0.1:5060        | 0.0.0.0:5060                        | must name one host's address
          30000-39999           | 40000-30000                         | is not a port range
          30000-39999           | many                                | a range such as
          address: 127.0.0.1    | address: localhost                  | is not one IP address
          signalling: plain     | signalling: sip                     | one of mc, plain
          signalling: plain     | local-address: 127.0.0.9            | on the local-address
          signalling: plain     | cs-ids: {callee: 0}                 | both directions would share a key
          signalling: plain     | psi: mcptt                          | a SIP URI such as
          signalling: plain     | session-interval: 10s               | a time from 90s
          security: none        | security: none~    spk: integrity   | only MC signalling can use an SPK
          """)
  void namesEachMistake(String good, String bad, String cause) {
    assertThatExceptionOfType(ConfigException.class)
        .isThrownBy(() -> read(GOOD.replace(good, bad.replace('~', '\n'))))
        .withMessageContaining(cause);
  }

  @Test
  void aPatchTakesItsCodecsPayloadType() throws IOException {
    assertThat(config(PATCHED).boundary().patches())
        .extracting(Patch::name, Patch::payloadType, Patch::encoding)
        .containsExactlyInAnyOrder(tuple("one", 0, "pcmu/8000"), tuple("two", 97, "AMR-WB/16000"));
  }

  @Test
  void aPeerChoosesItsFormOfGroupSpeech() throws IOException {
    String yaml = GOOD + "    group-trailer: short-mki\n    cs-ids: {group: 0}\n";
    HopSettings.Media media = read(yaml).peers().get("radio").media();

    assertThat(media.groupTrailer()).isEqualTo(GroupTrailer.SHORT_MKI);
    assertThat(media.csIds().group()).isZero();
  }

  @ParameterizedTest(name = "{2}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {group: sip:ops   | {group: sip:none  | :24: patches.one: the group
          ch1@radio         | ch1@nowhere       | belongs to no peer
          ch1@radio         | ch1@police        | other than the group's home
          ch1@radio         | ch*@radio         | with no pattern
          ch1@radio         | unit@radio        | is not among the members
          ch1@radio         | ch2@radio         | repeats the patch one
          signalling: plain | signalling: mc    | signalling: plain
          [group-call]      | [group-key]       | no route allows group-call from radio to police
          pcmu/8000         | PCMU              | a speech codec and its clock rate
          pcmu/8000         | CN/8000           | a speech codec and its clock rate
          codec: pcmu/8000  | payload-type: 72  | from 96 to 127
          octet-align=1     | '"a\\r\\nb=x"'    | parameters such as
          """)
  void namesEachMistakeInAPatch(String good, String bad, String cause) {
    assertThatExceptionOfType(ConfigException.class)
        .isThrownBy(() -> read(PATCHED.replace(good, bad)))
        .withMessageContaining(cause);
  }
}
