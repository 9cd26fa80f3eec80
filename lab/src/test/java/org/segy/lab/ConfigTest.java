package org.segy.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Locale;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigException;
import org.segy.gateway.policy.Peer;
import org.segy.testing.Outside;

class ConfigTest {
  private static final Agency POLICE = new Agency("police");
  private static final String GOOD =
      """
      kms: {uri: segy.agency.example, key-period: 30d, valid-to: 2030-01-01 12:00}
      hsm:
        module: /usr/lib/vendor.so
        token: segy
        pin-file: pin
      listen:
        https: 127.0.0.1:8443
      peers:
        police:
          security: mikey-sakke
          identities: ["sip:*@police.example"]
          kms-certificates: [police-kms.xml]
          group-servers: [sip:gms@police.example]
          tls: {trust: police-tls.pem}
        radio:
          security: none
          identities: ["sip:*@radio.example"]
      routes:
        - {from: police, to: radio, allow: [private-call, group-call, group-key, data]}
      groups:
        sip:ops@police.example: {home: police, members: ["sip:*@radio.example"]}
      """;

  @TempDir static Path directory;

  @BeforeAll
  static void writeCertificates() throws Exception {
    POLICE.enrol(directory);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsAFileFromWindows(String encoding) throws Exception {
    Config config =
        read(("\ufeff" + GOOD.replace("\n", "\r\n")).getBytes(Charset.forName(encoding)));

    Config.Root root = (Config.Root) config.kms();
    assertThat(root.holder().current().period().seconds()).isEqualTo(2_592_000);
    assertThat(root.holder().current().validTo()).contains(Instant.parse("2030-01-01T12:00:00Z"));
    assertThat(root.token().pinFile()).isEqualTo(directory.resolve("pin"));
    assertThat(config.clockWindow()).isEqualTo(Duration.ofMinutes(5));
    assertThat(config.boundary().owner("sip:7@radio.example").security())
        .isEqualTo(Peer.Security.NONE);
    assertThat(config.boundary().group("sip:ops@police.example").home()).isEqualTo("police");
  }

  @ParameterizedTest(name = "{3}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          group-servers:      | group-server:             | 13 | peers.police.group-server: unknown key; did you mean "group-servers"?
          security: none      | secuirty: none            | 16 | peers.radio.secuirty: unknown key; did you mean "security"?
          listen:             | colour: red~listen:       | 6  | colour: unknown key
          data]}              | data], key: same}         | 19 | routes.key: unknown key; did you mean "keys"?
          token: segy         | deadline: 2s              | 2  | hsm: "token" is missing
          pin-file: pin       | pin: 123456               | 5  | hsm.pin: a secret is never inline; use pin-file or pin-credential
          routes:             | peers:~routes:            | 18 | peers: already set at line 8
          security: none      | security: plain           | 16 | expected one of mikey-sakke, sdes, none, not "plain"
          30d                 | 0                         | 1  | kms.key-period: expected a time from 1s
          30d                 | 30d, key-offset: 30d      | 1  | kms.key-offset: expected a time
          30d                 | 30d, valid-from: 2031-01-01 | 1 | must be later than valid-from
          2030-01-01 12:00    | 01/02/2030                | 1  | "01/02/2030" is not a time
          127.0.0.1:8443      | 127.0.0.1:84430           | 7  | listen.https: expected an address and a port
          token: segy         | token: [a, b]             | 4  | hsm.token: expected one value
          token: segy         | token: a: b               | 4  | bad YAML
          `  radio:`          | `  "ra dio":`             | 15 | a name has up to 63 letters
          ["sip:*@radio.example"]~routes | "sip:a*@*.example"~routes | 17 | overlaps the identities of police
          [sip:gms@police     | [sip:gms@radio            | 13 | is not among the peer's identities
          [sip:gms@police     | [sip:*@police             | 13 | expected one URI, with no pattern
          police-kms.xml      | absent.xml                | 12 | absent.xml: no such file
          police-kms.xml      | police-tls.pem            | 12 | bad XML
          police-kms.xml      | ` `                       | 12 | needs at least one file
          police-tls.pem      | police-kms.xml            | 14 | is not an X.509 certificate
          segy.agency.example | kms.police.example        | 12 | has the gateway's own KMS URI
          security: none      | security: none~    quirks: {period-skew: 1} | 17 | only a peer with "security: mikey-sakke"
          tls: {trust: police-tls.pem} | quirks: {period-skew: 99} | 14 | expected a whole number from 0 to 16
          tls: {trust: police-tls.pem} | require-gateway-bit: maybe | 14 | expected true or false
          tls: {trust: police-tls.pem} | identity-map: {"sip:*@a": b} | 14 | must have one * each
          to: radio           | to: fire                  | 19 | expected one of the peers [police, radio], not "fire"
          to: radio           | to: police                | 19 | a route joins two different peers
          groups:             | `  - {from: police, to: radio, allow: data}~groups:` | 20 | an earlier route
          data]               | video]                    | 19 | routes.allow: expected one of
          home: police        | home: radio               | 21 | the group's ID belongs to police
          members: ["sip:*@radio | members: ["sip:*@army  | 21 | belongs to no peer
          """)
  void namesTheFileTheLineAndTheCause(String from, String to, int line, String cause) {
    String yaml = GOOD.replace(from.replace('~', '\n'), to.replace('~', '\n'));

    assertThatThrownBy(() -> read(yaml.getBytes(UTF_8)))
        .isInstanceOf(ConfigException.class)
        .hasMessageStartingWith(directory.resolve("segy.yaml") + ":" + line + ": ")
        .hasMessageContaining(cause)
        .hasMessageNotContaining("123456");
  }

  @Test
  void theShippedExampleIsValid() throws Exception {
    new Agency("fire").enrol(directory);

    Config config = read(Files.readAllBytes(Outside.projectRoot().resolve("config/segy.yaml")));

    assertThat(config.boundary().peer("police").keying().requireGatewayBit()).isTrue();
  }

  @Test
  void aFingerprintPinsTheCertificate() throws Exception {
    byte[] fingerprint = HexFormat.of().parseHex(POLICE.certificate().fingerprint());
    String pinned =
        GOOD.replace("[police-kms.xml]", "[{file: police-kms.xml, fingerprint: \"%s\"}]");
    String spelt = HexFormat.ofDelimiter(":").formatHex(fingerprint).toUpperCase(Locale.ROOT);

    Config config = read(pinned.formatted(spelt).getBytes(UTF_8));

    assertThat(config.boundary().peer("police").keying().certificates()).hasSize(1);
    assertThatThrownBy(() -> read(pinned.formatted("00".repeat(32)).getBytes(UTF_8)))
        .hasMessageContainingAll(
            "no certificate in the file has this fingerprint", POLICE.certificate().fingerprint());
  }

  @Test
  void refusesWhatIsNoConfigurationAtAll() {
    assertThatThrownBy(() -> read(new byte[0])).hasMessageEndingWith("the file is empty");
    assertThatThrownBy(() -> read("[".repeat(100_000).getBytes(UTF_8)))
        .hasMessageContaining("bad YAML");
    assertThatThrownBy(() -> read(new byte[] {'#', '\n', '#', (byte) 0xe9, '\n'}))
        .hasMessageContaining("line 2 is not UTF-8");
  }

  private static Config read(byte[] yaml) throws Exception {
    return Config.read(Files.write(directory.resolve("segy.yaml"), yaml));
  }
}
