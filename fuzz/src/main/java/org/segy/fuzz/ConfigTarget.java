package org.segy.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigException;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.certificate.CertificateXml;

/** The configuration file. */
public final class ConfigTarget implements Target<Config> {
  private static final String SEED =
      """
      kms: {uri: segy.agency.example, key-period: 2592000}
      hsm: {module: pkcs11.so, token: root, pin-file: root.pin}
      listen:
        sip: ["sip:127.0.0.1:5060;transport=tcp"]
        metrics: 127.0.0.1:9464
      media: {address: 127.0.0.1, ports: 30000-39999}
      peers:
        police:
          security: mikey-sakke
          identities: ["sip:*@police.example"]
          kms-certificates: [kms.xml]
          group-servers: [sip:gms@police.example]
          sip: sip:127.0.0.2:5070;transport=tcp
          insecure-transport: &yes true
          probe-interval: 500ms
          max-rate: 10
        radio:
          security: none
          signalling: plain
          identities: ["sip:*@radio.example"]
          identity-map: {"sip:unit-*@radio.example": "40*"}
          sip: [sip:127.0.0.3:5070;transport=udp]
          insecure-transport: *yes
      routes:
        - {from: police, to: radio, allow: [private-call, group-call, group-key, data]}
      groups:
        sip:ops@police.example: {home: police, members: ["sip:*@radio.example"]}
      """;

  private final Path folder = Files.createTempDirectory("segy-fuzz");
  private final Path file = folder.resolve("segy.yaml");

  public ConfigTarget() throws IOException {
    Path certificate = folder.resolve("kms.xml");
    Files.write(
        certificate, CertificateXml.write(Examples.certificate(), CertificateXml.Role.EXTERNAL));
    Stream.of(folder, file, certificate).forEach(path -> path.toFile().deleteOnExit());
  }

  /** A peer, for the targets that need one. */
  public Peer police() throws IOException, RefusedException {
    return parse(seeds().get(0)).boundary().peer("police");
  }

  @Override
  public List<byte[]> seeds() {
    return Target.texts(SEED);
  }

  @Override
  public Class<? extends Exception> refusal() {
    return ConfigException.class;
  }

  @Override
  public Config parse(byte[] input) throws IOException {
    // With no slash, and no escape for one, an input can name no file outside the folder.
    String text = new String(input, ISO_8859_1).replace('/', '_').replace('\\', '_');
    return Config.read(Files.writeString(file, text, ISO_8859_1));
  }

  @Override
  public void check(Config config) {
    Target.require(!config.clockWindow().isNegative(), "the clock window is a length of time");
  }
}
