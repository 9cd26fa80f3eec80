package org.segy.hsm.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.hsm.SoftHsm;
import org.segy.hsm.TlsKey;
import org.segy.hsm.Token;
import org.segy.hsm.TokenSettings;
import org.segy.testing.Programs;

/** Loading modules, and sharing them. */
class ModuleTest {
  private static final byte[] MESSAGE = {1, 2, 3};

  @TempDir Path directory;

  private TokenSettings create(String folder, String label) throws Exception {
    Path pinFile = directory.resolve(label + ".pin");
    return SoftHsm.createToken(SoftHsm.findModule(), directory.resolve(folder), label, pinFile);
  }

  @Test
  void oneModuleServesTwoConfigurationsAtOnce() throws Exception {
    try (Token first = Token.open(create("with a space", "root"));
        Token second = Token.open(create("second", "root"))) {
      first.createRoot();
      assertThat(second.hasRoot()).isFalse();
      second.createRoot();
      assertThat(first.hmac(MESSAGE)).isNotEqualTo(second.hmac(MESSAGE));
    }
  }

  @Test
  void closingOneUserOfATokenLeavesTheOtherLoggedIn() throws Exception {
    try (TestToken test = TestToken.softHsm().withRoot();
        Token second = test.open()) {
      byte[] tag;
      try (Token first = test.open()) {
        tag = first.hmac(MESSAGE);
      }
      assertThat(second.hmac(MESSAGE)).isEqualTo(tag);
    }
  }

  @Test
  void aTokenStaysInServiceWhileItsNeighbourGoesAndReturns() throws Exception {
    TokenSettings leaving = create("tokens", "leaving");
    Path files;
    try (var entries = Files.list(directory.resolve("tokens/objects"))) {
      files = entries.findFirst().orElseThrow();
    }
    try (Token lost = Token.open(leaving);
        Token staying = Token.open(create("tokens", "staying"))) {
      lost.createRoot();
      staying.createRoot();
      byte[] tag = staying.hmac(MESSAGE);
      AtomicInteger losses = new AtomicInteger();
      staying.addListener(cause -> losses.incrementAndGet());

      Path away = Files.move(files, directory.resolve("away"));
      await().until(() -> !lost.isAvailable());
      assertThat(staying.hmac(MESSAGE)).isEqualTo(tag);
      Files.move(away, files);
      await().atMost(Duration.ofMinutes(1)).until(lost::isAvailable);

      assertThat(staying.hmac(MESSAGE)).isEqualTo(tag);
      assertThat(losses).hasValue(0);
    }
  }

  @Test
  void aDevelopmentTokenIsPrivateAndNeverOverwritten() throws Exception {
    TokenSettings settings = create("tokens", "root");
    assertThat(Files.getPosixFilePermissions(settings.pinFile()))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    assertThatThrownBy(() -> create("tokens", "root")).hasMessageContaining("exists already");
    assertThatThrownBy(() -> create("a#b", "root")).hasMessageContaining("without #");
  }

  @Test
  void namesWhatIsWrongWithTheSettings() throws Exception {
    TokenSettings good = create("tokens", "root");
    assertThatThrownBy(() -> open(good, good.module(), "rot", good.environment()))
        .hasMessageContainingAll("\"rot\"", "is not present", "shows \"root\"");
    assertThatThrownBy(() -> open(good, directory.resolve("none.so"), "root", Map.of()))
        .hasMessageContaining("none.so does not exist");
    Path text = Files.writeString(directory.resolve("text.so"), "no library");
    assertThatThrownBy(() -> open(good, text, "root", Map.of()))
        .hasMessageContaining("cannot load the PKCS#11 module");
    assertThatThrownBy(() -> open(good, good.module(), "root", Map.of("A=B", "C")))
        .hasMessageContaining("cannot be set");
  }

  @Test
  void refusesASecondInitStringForABusyModule() throws Exception {
    try (TestToken first = TestToken.nss();
        TestToken second = TestToken.nss();
        Token token = first.open()) {
      assertThatThrownBy(second::open).hasMessageContaining("another init string");
      assertThat(token.hasRoot()).isFalse();
    }
  }

  private static Token open(
      TokenSettings like, Path module, String label, Map<String, String> environment)
      throws Exception {
    return Token.open(
        new TokenSettings(
            module, label, like.pinFile(), environment, Optional.empty(), like.deadline()));
  }

  @Test
  void aPlainJavaRunWorksAndPrintsNothingToStandardOutput() throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    ProcessBuilder child = new ProcessBuilder(java, "-XX:TieredStopAtLevel=1");
    child.command().addAll(List.of(Child.class.getName(), directory.toString()));
    child.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    child.environment().remove("SOFTHSM2_CONF");
    assertThat(Programs.run(child, "").outIfSucceeded()).isEmpty();
    assertThat(directory.resolve("softhsm2.conf")).exists();
  }

  static final class Child {
    public static void main(String[] arguments) throws Exception {
      Path directory = Path.of(arguments[0]);
      Path module = SoftHsm.findModule();
      Token token = Token.open(SoftHsm.createToken(module, directory, "a", directory.resolve("p")));
      token.createRoot();
      TlsKey.generate(token, "tls", List.of("localhost"), Instant.EPOCH, Instant.now());
      // Left open on purpose: a token's threads must not keep a process alive.
    }

    private Child() {}
  }
}
