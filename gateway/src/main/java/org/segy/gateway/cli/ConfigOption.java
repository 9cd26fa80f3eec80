package org.segy.gateway.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigException;
import org.segy.gateway.config.ConfigFile;
import picocli.CommandLine.Option;

/** {@code --config FILE}, which every command that needs the configuration mixes in. */
final class ConfigOption {
  static final String INSTALLED = "/etc/segy/segy.yaml";

  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      defaultValue = "${env:SEGY_CONFIG:-" + INSTALLED + "}",
      description = "The configuration. Default: $SEGY_CONFIG, or else " + INSTALLED + ".")
  private Path file;

  Path file() {
    return file;
  }

  ConfigFile readEither() {
    return ConfigFile.read(existing());
  }

  Config read() {
    return Config.read(existing());
  }

  /** Whoever has not installed segy has probably just left the option out. */
  private Path existing() {
    if (file.equals(Path.of(INSTALLED)) && Files.notExists(file)) {
      throw new ConfigException(
          file
              + ": no such file; name another with --config, or make one with segy init --dev DIR");
    }
    return file;
  }
}
