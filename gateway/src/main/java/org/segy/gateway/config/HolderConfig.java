package org.segy.gateway.config;

import java.nio.file.Path;
import java.util.List;
import org.segy.gateway.policy.IdentitySet;
import org.segy.kms.holder.HolderState;

/**
 * The key holder's own configuration, which the gateway can neither read nor change.
 *
 * @param users those who may connect to the socket
 * @param identities the URIs that it opens and signs as, written as the peers write them
 * @param digest SHA-256 of the file, in hex
 */
public record HolderConfig(
    Config.Root root, Path socket, List<String> users, IdentitySet identities, String digest)
    implements ConfigFile {
  public static HolderConfig read(Path file) {
    return KmsReader.holder(YamlFile.read(file));
  }

  @Override
  public Config.Kms kms() {
    return root;
  }

  public HolderState state() {
    return root.holder().state().orElseThrow();
  }
}
