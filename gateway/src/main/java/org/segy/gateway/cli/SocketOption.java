package org.segy.gateway.cli;

import java.io.IOException;
import java.net.ConnectException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.control.Control;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import picocli.CommandLine.Option;

/**
 * Where a gateway's control socket is. That follows from the name of its configuration, and never
 * from the content, so that the service can be reached while its file is broken.
 */
final class SocketOption {
  private static final Path INSTALLED_CONFIG = Path.of(ConfigOption.INSTALLED);
  private static final Path INSTALLED_SOCKET = Path.of("/run/segy/control.sock");

  @Option(
      names = "--socket",
      paramLabel = "PATH",
      description =
          "The service's control socket.%nDefault: FILE.sock beside the configuration, or%n"
              + "/run/segy/control.sock for /etc/segy/segy.yaml.")
  private @Nullable Path socket;

  Path of(ConfigOption config) {
    if (socket != null) {
      return socket;
    }
    Path file = config.file().toAbsolutePath().normalize();
    return file.equals(INSTALLED_CONFIG) ? INSTALLED_SOCKET : Path.of(file + ".sock");
  }

  /** The service's answer, or else why there is none. */
  Control.Answer ask(ConfigOption config, Control.Request request) throws RefusedException {
    Path path = of(config);
    try {
      return Control.ask(path, request);
    } catch (IOException e) {
      String hint =
          Files.notExists(path) || e instanceof ConnectException
              ? "is it running, with this configuration?"
              : "only its own user and root may ask";
      throw new RefusedException(
          Refusal.NOT_RUNNING,
          "cannot reach the gateway at %s (%s); %s".formatted(path, e.getMessage(), hint));
    }
  }
}
