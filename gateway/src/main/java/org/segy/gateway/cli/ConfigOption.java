package org.segy.gateway.cli;

import java.nio.file.Path;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigFile;
import picocli.CommandLine.Option;

/** {@code --config FILE}, which every command that needs the configuration mixes in. */
final class ConfigOption {
  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      defaultValue = "${env:SEGY_CONFIG:-/etc/segy/segy.yaml}",
      description = "The configuration. Default: $SEGY_CONFIG, or else /etc/segy/segy.yaml.")
  private Path file;

  Path file() {
    return file;
  }

  ConfigFile readEither() {
    return ConfigFile.read(file);
  }

  Config read() {
    return Config.read(file);
  }
}
