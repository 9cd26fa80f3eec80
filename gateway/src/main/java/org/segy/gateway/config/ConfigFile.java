package org.segy.gateway.config;

import java.nio.file.Path;

/** Either process's configuration, for the commands that take both. */
public sealed interface ConfigFile permits Config, HolderConfig {
  /** A key holder's file is one with a {@code socket} at its top level. */
  static ConfigFile read(Path file) {
    Setting root = YamlFile.read(file);
    return KmsReader.isHolderFile(root) ? KmsReader.holder(root) : ConfigReader.read(root);
  }

  Config.Kms kms();
}
