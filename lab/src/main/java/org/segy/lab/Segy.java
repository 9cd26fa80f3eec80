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
  /** The optimising compiler is kept for the hottest code, which is the arithmetic. */
  private static final List<String> CHEAP_START =
      List.of(
          "-XX:+UseSerialGC",
          "-XX:Tier4InvocationThreshold=100000",
          "-XX:Tier4MinInvocationThreshold=10000",
          "-XX:Tier4CompileThreshold=300000",
          "-XX:Tier4BackEdgeThreshold=800000");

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

  /** In a process of its own, which starts cheaply: tests start many, and time none. */
  public static ProcessBuilder process(String... arguments) {
    ProcessBuilder process = process(CHEAP_START, arguments);
    process.environment().put("SEGY_WARM_UP", "false");
    return process;
  }

  /** With the collector, the compilers and the warm-up of an installed gateway. */
  static ProcessBuilder processAsInstalled(String... arguments) {
    return process(List.of(), arguments);
  }

  private static ProcessBuilder process(List<String> options, String... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx512m", "--enable-native-access=ALL-UNNAMED"));
    command.addAll(options);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command);
  }
}
