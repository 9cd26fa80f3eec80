package org.segy.gateway.doctor;

import static org.segy.kms.text.Text.printable;

import java.io.PrintWriter;

/** Prints each finding as it is made, since a check of a peer can take seconds. */
public final class Findings {
  private final PrintWriter out;
  private int warnings;
  private int failures;

  public Findings(PrintWriter out) {
    this.out = out;
  }

  void ok(String text) {
    out.println("ok    " + printable(text));
  }

  /** The gateway can work, but may not for long. */
  void warn(String text, String remedy) {
    warnings++;
    out.println("WARN  " + printable(text));
    out.println("      fix: " + printable(remedy));
  }

  void fail(String text, String remedy) {
    failures++;
    out.println("FAIL  " + printable(text));
    out.println("      fix: " + printable(remedy));
  }

  /** Prints the counts, and returns whether nothing failed. */
  public boolean conclude() {
    out.printf("%nfailures: %d, warnings: %d%n", failures, warnings);
    return failures == 0;
  }
}
