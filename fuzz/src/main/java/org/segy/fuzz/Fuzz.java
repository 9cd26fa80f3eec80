package org.segy.fuzz;

import java.nio.file.Path;
import java.util.List;

/** {@code bench/run fuzz [TARGET] [SECONDS]}: one target or all, one after another. */
public final class Fuzz {
  private static final int TEN_MINUTES = 600;

  private Fuzz() {}

  public static void main(String[] arguments) throws Exception {
    List<String> targets = Targets.names();
    int seconds = TEN_MINUTES;
    for (String argument : arguments) {
      if (argument.matches("[1-9]\\d{0,6}")) {
        seconds = Integer.parseInt(argument);
      } else if (Targets.names().contains(argument)) {
        targets = List.of(argument);
      } else {
        System.err.println("Usage: bench/run fuzz [TARGET] [SECONDS]\nTargets: " + Targets.names());
        System.exit(2);
      }
    }
    Path folder = Path.of(System.getProperty("segy.root"), "target", "fuzz");
    System.out.println("target           wall s   CPU s       inputs   edges  findings");
    long inputs = 0;
    long findings = 0;
    for (String target : targets) {
      Campaign.Result result = new Campaign(target, folder.resolve(target)).run(seconds);
      System.out.printf(
          "%-15s %7d %7d %,12d %7d %9d%n",
          result.target(),
          result.wall().toSeconds(),
          result.cpu().toSeconds(),
          result.inputs(),
          result.edges(),
          result.findings());
      inputs += result.inputs();
      findings += result.findings();
    }
    System.out.println("Logs, corpora and the input of each finding are in " + folder);
    System.out.printf("fuzz: %d findings in %,d inputs%n", findings, inputs);
    System.exit(findings == 0 ? 0 : 1);
  }
}
