package org.segy.gateway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.segy.gateway.config.Config;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.SoftHsm;

/** The files of {@code segy init --dev}. */
final class DevSetup {
  private final Path directory;

  DevSetup(Path directory) {
    this.directory = directory;
  }

  Path configFile() {
    return directory.resolve("segy.yaml");
  }

  /** Writes the configuration, and makes its empty tokens. */
  Config create() throws IOException, HsmUnavailableException {
    Path tokens = directory.resolve("tokens");
    for (Path existing : List.of(configFile(), tokens)) {
      if (Files.exists(existing)) {
        throw new IOException(existing + " exists already; choose another folder");
      }
    }
    Path module = SoftHsm.findModule();
    Files.createDirectories(directory);
    SoftHsm.createToken(module, tokens, "segy-root", directory.resolve("root.pin"));
    SoftHsm.createToken(module, tokens, "segy-tls", directory.resolve("tls.pin"));
    try (InputStream in = DevSetup.class.getResourceAsStream("dev.yaml")) {
      String template = new String(Objects.requireNonNull(in).readAllBytes(), UTF_8);
      String quoted = "'" + module.toString().replace("'", "''") + "'";
      Files.writeString(configFile(), template.replace("MODULE", quoted));
    }
    return Config.read(configFile());
  }

  void exportTlsCertificate(Config config) throws IOException, HsmUnavailableException {
    Files.writeString(
        directory.resolve("tls-cert.pem"),
        TlsCommand.chainAsPem(config.tls().token(), config.tls().keyLabel()));
  }
}
