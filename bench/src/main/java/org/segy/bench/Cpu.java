package org.segy.bench;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;

/** CPU time, which other work on the machine disturbs far less than it does elapsed time. */
public final class Cpu {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private Cpu() {}

  public static long ofThisThread() {
    return THREADS.getCurrentThreadCpuTime();
  }

  /** Of the live threads that run Java code: not the compiler or the garbage collector. */
  public static long ofAllThreads() {
    return Arrays.stream(THREADS.getAllThreadIds())
        .map(THREADS::getThreadCpuTime)
        .filter(nanos -> nanos > 0)
        .sum();
  }
}
