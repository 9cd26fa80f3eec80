package org.segy.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** One target under Jazzer, in a process of its own. Its corpus is kept for the next run. */
final class Campaign {
  private static final int MAX_INPUT_OCTETS = 16 << 10;
  private static final int MAX_FINDINGS = 10;
  private static final int HANG_SECONDS = 300;

  /** What a run did. Edges are branches of the instrumented code that some input took. */
  record Result(
      String target, Duration wall, Duration cpu, long inputs, long edges, long findings) {}

  private final String target;
  private final Path folder;

  Campaign(String target, Path folder) {
    this.target = target;
    this.folder = folder;
  }

  Result run(int seconds) throws Exception {
    Path corpus = Files.createDirectories(folder.resolve("corpus"));
    List<byte[]> seeds = Targets.named(target).seeds();
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(corpus.resolve("seed-" + i), seeds.get(i));
    }
    Path log = folder.resolve("jazzer.log");
    long start = System.nanoTime();
    Process jazzer =
        new ProcessBuilder(command(seconds))
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    jazzer.getOutputStream().close();
    Runtime.getRuntime().addShutdownHook(new Thread(jazzer::destroyForcibly));
    Duration cpu = Duration.ZERO;
    while (!jazzer.waitFor(1, TimeUnit.SECONDS)) {
      cpu = jazzer.info().totalCpuDuration().orElse(cpu);
    }
    String output = Files.readString(log, ISO_8859_1);
    long findings = output.lines().filter(line -> line.startsWith("== Java Exception")).count();
    return new Result(
        target,
        Duration.ofNanos(System.nanoTime() - start),
        cpu,
        greatest("(?m)^(?:#|stat::number_of_executed_units: )(\\d+)", output),
        greatest(" cov: (\\d+)", output),
        Math.max(findings, jazzer.exitValue() == 0 ? 0 : 1));
  }

  private List<String> command(int seconds) throws IOException {
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-Xmx256m",
        "-XX:+UseSerialGC",
        "-XX:-OmitStackTraceInFastThrow",
        "--enable-native-access=ALL-UNNAMED",
        // No name in an input may be looked up.
        "-Djdk.net.hosts.file=" + Files.writeString(folder.resolve("hosts"), ""),
        "-cp",
        System.getProperty("java.class.path"),
        "com.code_intelligence.jazzer.Jazzer",
        "--target_class=" + Harness.class.getName(),
        "--target_args=" + target,
        "--instrumentation_includes=org.segy.**:gov.nist.**",
        // The arithmetic has no branches to find, and is many times slower when traced.
        "--instrumentation_excludes=org.segy.mikeysakke.math.**",
        // It fails on Netty's queues, and no parser uses Unsafe.
        "--disabled_hooks=com.code_intelligence.jazzer.sanitizers.UnsafeSanitizer",
        "--keep_going=" + MAX_FINDINGS,
        "-max_total_time=" + seconds,
        "-max_len=" + MAX_INPUT_OCTETS,
        "-timeout=" + HANG_SECONDS,
        "-report_slow_units=" + HANG_SECONDS,
        "-print_final_stats=1",
        "corpus");
  }

  private static long greatest(String pattern, String output) {
    return Pattern.compile(pattern)
        .matcher(output)
        .results()
        .mapToLong(match -> Long.parseLong(match.group(1)))
        .max()
        .orElse(0);
  }
}
