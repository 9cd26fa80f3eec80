package org.segy.lab.mcdata;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.lab.Agency;
import org.segy.lab.DevGateway;
import org.segy.lab.Segy;

class DataConfigTest {
  @TempDir static Path folder;
  private static DevGateway gateway;
  private static String police;

  @BeforeAll
  static void init() throws IOException {
    gateway = new DevGateway(folder);
    police = "peers:\n" + new Agency("police").enrol(folder);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {files: {hosts: "http://files.police.example/"}}        | use https, or set "insecure-transport: true"
          {files: {hosts: "https://u@files.police.example/"}}     | expected a URL
          {files: {gateway-url: "http://segy.example"}}           | expected a URL
          {files: {max-size: 5GiB}}                               | expected from 1 to 4294967296 octets
          {files: {token: abc}}                                   | token
          {payloads: {part-size: 60001}}                          | from 64 to 60000
          {payloads: {payload-iei: 0x100}}                        | one octet
          {payloads: {framing: b}}                                | one of outer, inner
          {signatures: {type-octet: false, original-iei: 1}}      | could pass for an I_MESSAGE
          {series-time: 1m}                                       | a time from 100ms to 20s
          {ear: {type: 1, roles: {user: 1}}}                      | "group" is missing
          {ear: {type: 1, roles: {user: 1, group: 1}}}            | another role has this number
          {ear: {type: 1, roles: {user: 1, group: 2}}}            | "request-iei" is missing
          {reciepts: true}                                        | did you mean "receipts"
          """)
  void aBadSettingIsNamed(String data, String cause) throws IOException {
    Segy.Outcome outcome = gateway.configure(police + "    data: " + data + "\n").run("check");

    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err()).contains("peers.police.data", cause);
  }

  @Test
  void aLegacyPeerHasNoProtectionToSet() throws IOException {
    gateway.configure(
        "peers:\n  radio: {security: none, identities: \"sip:*@radio.example\", data: {signatures: {require: true}}}\n");

    assertThat(gateway.run("check").err())
        .contains("data.signatures", "only a peer with \"security: mikey-sakke\"");
  }
}
