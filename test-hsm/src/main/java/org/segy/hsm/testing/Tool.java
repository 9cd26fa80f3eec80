package org.segy.hsm.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** Runs a set-up program. The demo uses this module, so the tests' own runner is out of reach. */
final class Tool {
  private static final int LIMIT_SECONDS = 120;

  private Tool() {}

  static void runIn(Path directory, String... command) throws IOException {
    Path log = directory.resolve(command[0] + ".log");
    ProcessBuilder program = new ProcessBuilder(command).directory(directory.toFile());
    Process process = program.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      if (!process.waitFor(LIMIT_SECONDS, TimeUnit.SECONDS) || process.exitValue() != 0) {
        throw new IOException(
            command[0] + " failed; try bin/test\n" + new String(Files.readAllBytes(log), UTF_8));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while running " + command[0]);
    } finally {
      process.destroyForcibly();
    }
  }
}
