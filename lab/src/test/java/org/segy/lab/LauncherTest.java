package org.segy.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.testing.Outside;
import org.segy.testing.Programs;

/** Runs a copy of {@code bin/segy} with stand-ins for the JDK and Maven. */
class LauncherTest {
  @TempDir Path home;
  private Path checkout;
  private Path source;

  @BeforeEach
  void makeCheckout() throws IOException {
    checkout = Files.createDirectory(home.resolve("a checkout"));
    Programs.run("cp", "-R", Outside.projectRoot().resolve("bin").toString(), checkout.toString())
        .outIfSucceeded();
    source = Files.createDirectories(checkout.resolve("lab/src/main")).resolve("A.java");
    for (Path file :
        List.of(source, checkout.resolve("pom.xml"), checkout.resolve("lab/pom.xml"))) {
      Files.createFile(file);
    }
    Files.createSymbolicLink(home.resolve("segy"), checkout.resolve("bin/segy"));
    tool("javac", "echo javac 17.0.1");
    tool("java", "printf '%s\\n' \"$@\" \"core $(ulimit -c)\"; cat");
    tool("mvn", "cat; echo noise; echo >>\"$HOME/builds\"; echo \"$PWD\" >lab/target/classpath");
  }

  private void tool(String name, String script) throws IOException {
    Path file = Files.createDirectories(home.resolve("jdk/bin")).resolve(name);
    Files.writeString(file, "#!/bin/sh\n" + script + "\n");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
  }

  private Programs.Result segy(String... arguments) {
    ProcessBuilder program = new ProcessBuilder("./segy").directory(home.toFile());
    program.command().addAll(List.of(arguments));
    program.environment().put("HOME", home.toString());
    program.environment().put("JAVA_HOME", home.resolve("jdk").toString());
    program.environment().put("JAVA_OPTS", " -Da=*  -Db ");
    program.environment().put("PATH", home.resolve("jdk/bin") + ":" + System.getenv("PATH"));
    return Programs.run(program, "the input\n");
  }

  private long builds() throws IOException {
    return Files.size(home.resolve("builds"));
  }

  @Test
  void passesArgumentsAndInputUntouchedAndPrintsNothingOfItsOwn() {
    Programs.Result result = segy("inspect", "two words", "", "$HOME *");
    assertThat(result.outIfSucceeded().lines())
        .contains("-XX:TieredStopAtLevel=1", "-XX:-HeapDumpOnOutOfMemoryError")
        .containsSequence("-Da=*", "-Db", "-cp")
        .endsWith("inspect", "two words", "", "$HOME *", "core 0", "the input")
        .doesNotContain("noise");
    assertThat(result.err()).contains("building lab");
    assertThat(segy("serve").outIfSucceeded()).doesNotContain("TieredStopAtLevel");
  }

  @Test
  void buildsOnceForTwoRunsAndAgainAfterAChange() throws Exception {
    CompletableFuture<Programs.Result> other = CompletableFuture.supplyAsync(() -> segy("check"));
    segy("check").outIfSucceeded();
    other.get().outIfSucceeded();
    assertThat(segy("check").err()).isEmpty();
    assertThat(builds()).isEqualTo(1);

    Files.setLastModifiedTime(source, FileTime.from(Instant.now().plusSeconds(2)));
    segy("check").outIfSucceeded();
    assertThat(builds()).isEqualTo(2);
  }

  @Test
  void aFailedBuildIsShownAndNothingRuns() throws IOException {
    tool("mvn", "echo what went wrong; exit 1");
    Programs.Result result = segy("check");
    assertThat(result.exitCode()).isEqualTo(2);
    assertThat(result.err()).contains("what went wrong", "could not build lab");
    assertThat(result.out()).isEmpty();
  }

  @Test
  void refusesAnOldJdk() throws IOException {
    tool("javac", "echo javac 11.0.2");
    assertThat(segy("check").err()).contains("found javac 11.0.2", "17 or later");
  }
}
