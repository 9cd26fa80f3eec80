package org.segy.lab.demo;

import java.io.PrintWriter;

/** Tells the demo's story, and remembers whether every claim in it held. */
public final class Narrator {
  private final PrintWriter out;
  private int scenes;
  private int failures;

  Narrator(PrintWriter out) {
    this.out = out;
  }

  public void scene(String title) {
    out.printf("%s%d. %s%n", scenes == 0 ? "" : "\n", ++scenes, title);
  }

  public void say(String text) {
    out.println("         " + text);
  }

  public void check(boolean held, String claim) {
    out.println((held ? "   ok    " : "   FAIL  ") + claim);
    failures += held ? 0 : 1;
  }

  /** Gives the verdict, and returns the exit code. */
  int conclude() {
    out.println(failures == 0 ? "\nEvery check held." : "\nChecks that failed: " + failures);
    return failures == 0 ? 0 : 1;
  }
}
