package org.segy.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs other people's programs, which {@code bin/test} installs, with a time limit. */
public final class Programs {
  private static final Duration LIMIT = Duration.ofMinutes(3);

  private Programs() {}

  /** How a program ended. */
  public record Result(int exitCode, String out, String err) {
    /** Standard output, provided that the program succeeded. */
    public String outIfSucceeded() {
      if (exitCode != 0) {
        throw new AssertionError("exit code " + exitCode + "\n" + out + err);
      }
      return out;
    }
  }

  public static Result run(String... command) {
    return run(new ProcessBuilder(command), "");
  }

  public static Result run(ProcessBuilder program, String input) {
    try {
      Path in = Files.writeString(Files.createTempFile("segy", ".in"), input);
      Path out = Files.createTempFile("segy", ".out");
      Path err = Files.createTempFile("segy", ".err");
      program.redirectInput(in.toFile()).redirectOutput(out.toFile()).redirectError(err.toFile());
      try {
        int exitCode = await(program);
        return new Result(exitCode, read(out), read(err));
      } finally {
        for (Path file : List.of(in, out, err)) {
          Files.delete(file);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot run " + program.command() + "; try bin/test", e);
    }
  }

  /** Compiles one C file into {@code output}, with further compiler arguments such as libraries. */
  public static Path compileC(Path source, Path output, String... arguments) {
    List<String> command =
        new ArrayList<>(List.of("cc", "-O2", "-Wall", "-o", output.toString(), source.toString()));
    command.addAll(List.of(arguments));
    run(new ProcessBuilder(command), "").outIfSucceeded();
    return output;
  }

  private static int await(ProcessBuilder program) throws IOException {
    Process process = program.start();
    try {
      if (!process.waitFor(LIMIT.toSeconds(), TimeUnit.SECONDS)) {
        throw new AssertionError(program.command() + " did not end within " + LIMIT);
      }
      return process.exitValue();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError("interrupted while running " + program.command(), e);
    } finally {
      process.destroyForcibly();
    }
  }

  private static String read(Path file) throws IOException {
    return new String(Files.readAllBytes(file), UTF_8);
  }
}
