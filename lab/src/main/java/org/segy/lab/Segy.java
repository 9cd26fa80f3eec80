package org.segy.lab;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.segy.gateway.cli.Main;

/** Runs the segy command. */
public final class Segy {
  private Segy() {}

  /** How a command ended. */
  public record Outcome(int exitCode, String out, String err) {
    /** Standard output, provided that the command succeeded. */
    public String outIfDone() throws IOException {
      if (exitCode != 0) {
        throw new IOException(err.strip());
      }
      return out;
    }
  }

  /** In this process, which spares starting a JVM. */
  public static Outcome run(String... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exitCode = Main.run(new PrintWriter(out), new PrintWriter(err), arguments);
    return new Outcome(exitCode, out.toString(), err.toString());
  }

  /** In a process of its own. */
  public static ProcessBuilder process(String... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx512m", "-XX:+UseSerialGC", "--enable-native-access=ALL-UNNAMED"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of(arguments));
    ProcessBuilder process = new ProcessBuilder(command);
    process.environment().put("SEGY_WARM_UP", "false"); // Tests start many, and time none.
    return process;
  }
}
