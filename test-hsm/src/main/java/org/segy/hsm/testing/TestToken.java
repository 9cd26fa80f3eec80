package org.segy.hsm.testing;

import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKK_GENERIC_SECRET;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.SoftHsm;
import org.segy.hsm.Token;
import org.segy.hsm.TokenSettings;
import org.xipki.pkcs11.wrapper.AttributeVector;
import org.xipki.pkcs11.wrapper.PKCS11Exception;
import org.xipki.pkcs11.wrapper.PKCS11Module;
import org.xipki.pkcs11.wrapper.Session;
import org.xipki.pkcs11.wrapper.Slot;

/**
 * An empty token in a temporary directory, which closing deletes. Any number of SoftHSM tokens may
 * be open at once, but only one of NSS.
 */
public final class TestToken implements AutoCloseable {
  private static final String LABEL = "segy-test";

  private final Path directory;
  private final TokenSettings settings;
  private final @Nullable TokenFaults faults;

  /** For tests that run on both. */
  public enum Kind {
    SOFTHSM,
    NSS;

    public TestToken create() throws IOException, HsmUnavailableException {
      return this == SOFTHSM ? softHsm() : nss();
    }
  }

  /** What someone with the PIN and the vendor's tools might do. */
  interface Tampering<T> {
    T on(Session session) throws PKCS11Exception;
  }

  private TestToken(Path directory, TokenSettings settings, @Nullable TokenFaults faults) {
    this.directory = directory;
    this.settings = settings;
    this.faults = faults;
  }

  public static TestToken softHsm() throws IOException, HsmUnavailableException {
    Path module = SoftHsm.findModule();
    Path directory = newDirectory();
    // Its own copy, so that the file named in the settings is the one that gets loaded.
    Path copy = Files.copy(module, directory.resolve("libsofthsm2.so"));
    return new TestToken(directory, createSoftHsmToken(copy, directory), null);
  }

  /** A SoftHSM token that has {@link #faults}. It needs a C compiler. */
  public static TestToken faulty() throws IOException, HsmUnavailableException {
    Path module = SoftHsm.findModule();
    Path directory = newDirectory();
    TokenFaults faults = TokenFaults.inFrontOf(module, directory.resolve("module"));
    return new TestToken(directory, createSoftHsmToken(faults.module(), directory), faults);
  }

  public static TestToken nss() throws IOException {
    Path module = findNss();
    Path directory = newDirectory();
    Path pinFile = Files.writeString(directory.resolve("pin"), UUID.randomUUID() + "\n");
    Tool.runIn(directory, "certutil", "-N", "-d", "sql:.", "-f", pinFile.toString());
    String init = "configdir='sql:" + directory + "' certPrefix='' keyPrefix='' secmod='secmod.db'";
    TokenSettings settings =
        new TokenSettings(
            module,
            "NSS Certificate DB",
            pinFile,
            Map.of(),
            Optional.of(init),
            TokenSettings.DEFAULT_DEADLINE);
    return new TestToken(directory, settings, null);
  }

  private static Path newDirectory() throws IOException {
    return Files.createTempDirectory("segy-token").toRealPath();
  }

  private static TokenSettings createSoftHsmToken(Path module, Path directory)
      throws IOException, HsmUnavailableException {
    return SoftHsm.createToken(module, directory, LABEL, directory.resolve("pin"));
  }

  private static Path findNss() throws IOException {
    String unpacked = Objects.requireNonNullElse(System.getenv("LD_LIBRARY_PATH"), "");
    return Stream.concat(
            Stream.of(unpacked.split(File.pathSeparator)).filter(place -> !place.isEmpty()),
            Stream.of("/usr/lib/x86_64-linux-gnu", "/usr/lib/aarch64-linux-gnu", "/usr/lib64"))
        .flatMap(place -> Stream.of(Path.of(place), Path.of(place, "nss")))
        .map(place -> place.resolve("libsoftokn3.so"))
        .filter(Files::exists)
        .findFirst()
        .orElseThrow(() -> new IOException("libsoftokn3.so is missing; install libnss3-tools"));
  }

  public TokenSettings settings() {
    return settings;
  }

  /** Holds all of the token's files. */
  public Path directory() {
    return directory;
  }

  public TokenFaults faults() {
    return Objects.requireNonNull(faults, "only a token from faulty() has faults");
  }

  public Token open() throws HsmUnavailableException {
    return Token.open(settings);
  }

  /** Generates a root, as {@code segy init} does. */
  public TestToken withRoot() throws HsmUnavailableException {
    try (Token token = open()) {
      token.createRoot();
    }
    return this;
  }

  /** Imports a known root, so that a test can work out what the token should derive. */
  public TestToken withRoot(byte[] value) throws HsmUnavailableException {
    tamper(session -> session.createObject(rootTemplate(value).sensitive(true).extractable(false)));
    return this;
  }

  static AttributeVector rootTemplate(byte[] value) {
    return AttributeVector.newSecretKey(CKK_GENERIC_SECRET)
        .label(Token.ROOT_LABEL)
        .token(true)
        .private_(true)
        .sign(true)
        .value(value);
  }

  <T> T tamper(Tampering<T> tampering) throws HsmUnavailableException {
    // While this is open, the module is initialised and every session is logged in.
    try (Token login = open()) {
      Session session = openSession();
      try {
        return tampering.on(session);
      } finally {
        session.closeSession();
      }
    } catch (IOException | PKCS11Exception e) {
      throw new HsmUnavailableException(settings + " refused: " + e.getMessage());
    }
  }

  private Session openSession() throws IOException, PKCS11Exception {
    for (Slot slot : PKCS11Module.getInstance(settings.module().toString()).getSlotList(true)) {
      if (slot.getToken().getTokenInfo().getLabel().trim().equals(settings.label())) {
        return slot.getToken().openSession(true);
      }
    }
    throw new IOException("it is not present");
  }

  @Override
  public void close() {
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
