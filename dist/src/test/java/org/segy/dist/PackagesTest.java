package org.segy.dist;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.segy.gateway.cli.Main;
import org.segy.testing.Programs;
import picocli.CommandLine;

/** What can be checked without root. {@code bin/test-install} installs them. */
class PackagesTest {
  @TempDir static Path home;
  private static Path deb;
  private static Path prefix;

  @BeforeAll
  static void unpack() throws IOException {
    deb = built(".deb");
    prefix = Files.createDirectory(home.resolve("any folder"));
    run("tar", "-xzf", built(".tar.gz"), "--strip-components=1", "-C", prefix);
  }

  private static Path built(String suffix) throws IOException {
    try (Stream<Path> files = Files.list(Path.of("target").toAbsolutePath())) {
      return files.filter(file -> file.toString().endsWith(suffix)).findFirst().orElseThrow();
    }
  }

  private static String run(Object... command) {
    ProcessBuilder program = new ProcessBuilder(Stream.of(command).map(Object::toString).toList());
    program.environment().put("JAVA_HOME", System.getProperty("java.home"));
    Programs.Result result = Programs.run(program.directory(home.toFile()), "");
    assertThat(result.exitCode()).as(result.out() + result.err()).isZero();
    return result.out() + result.err();
  }

  @Test
  void theDebHoldsTheTarballUnderUsrAndOnlyRootMayChangeIt() {
    run("dpkg-deb", "--extract", deb, "root");

    assertThat(run("diff", "--recursive", "root/usr", prefix)).isEmpty();
    assertThat(run("dpkg-deb", "--contents", deb).lines())
        .allMatch(line -> line.matches("[d-]rw.r-.r-. root/root .* \\./usr/.*"))
        .anyMatch(line -> line.matches("-rwxr-xr-x .* \\./usr/bin/segy"));
  }

  @Test
  void theTarballRunsFromAnyFolderThroughALink() throws IOException {
    Path segy = Files.createSymbolicLink(home.resolve("link"), prefix.resolve("bin/segy"));

    assertThat(run(segy, "--version"))
        .isEqualTo("segy " + run("dpkg-deb", "--field", deb, "Version"));
    assertThat(run(segy, "init", "--dev", "dev")).contains("created the root");
  }

  @Test
  void theSbomHasTheDigestOfEveryJarAndOfNoOther() throws Exception {
    JsonNode sbom =
        new ObjectMapper().readTree(prefix.resolve("share/segy/sbom.cdx.json").toFile());
    List<String> listed =
        sbom.get("components").findParents("alg").stream()
            .filter(hash -> hash.get("alg").asText().equals("SHA-256"))
            .map(hash -> hash.get("content").asText())
            .toList();
    List<String> shipped = new ArrayList<>();
    try (Stream<Path> files = Files.walk(prefix)) {
      for (Path jar : files.filter(file -> file.toString().endsWith(".jar")).toList()) {
        byte[] digest = MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(jar));
        shipped.add(HexFormat.of().formatHex(digest));
      }
    }

    assertThat(sbom.get("bomFormat").asText()).isEqualTo("CycloneDX");
    assertThat(listed).hasSizeGreaterThan(20).containsExactlyInAnyOrderElementsOf(shipped);
  }

  @Test
  void theManPageHasEveryCommandAndNoFault() {
    Path page = prefix.resolve("share/man/man1/segy.1.gz");
    String text = run("sh", "-c", "zcat \"$0\" | groff -man -ww -Tascii -P-cbou", page);

    assertThat(text).doesNotContain("warning", "%n", "${").contains("--config FILE", "EXIT STATUS");
    assertThat(Main.commandLine().getSubcommands().values())
        .extracting(CommandLine::getCommandName)
        .contains("demo")
        .allMatch(command -> text.contains("segy " + command));
  }

  @Test
  void bashCompletesCommandsAndOptions() {
    String complete =
        """
        source "$0"
        COMP_WORDS=(segy "$@") COMP_CWORD=$# COMP_LINE="segy $*"
        _complete_segy 2>/dev/null
        echo "${COMPREPLY[*]}"
        """;
    Path script = prefix.resolve("share/bash-completion/completions/segy");

    assertThat(run("bash", "-c", complete, script, "doc").strip()).isEqualTo("doctor");
    assertThat(run("bash", "-c", complete, script, "status", "--ht").strip()).isEqualTo("--html");
  }

  @ParameterizedTest
  @ValueSource(strings = {"segy.service", "segy-key-holder.service"})
  void systemdAcceptsEachUnitAndRatesItTwoOrLower(String name) {
    Path unit = prefix.resolve("lib/systemd/system").resolve(name);

    // An unknown setting is only a warning, which names the unit.
    assertThat(run("systemd-analyze", "verify", unit)).doesNotContain("segy");
    assertThat(run("systemd-analyze", "security", "--offline=true", "--threshold=20", unit))
        .containsPattern("exposure level for " + name + ": ([01]\\.\\d|2\\.0)");
  }
}
