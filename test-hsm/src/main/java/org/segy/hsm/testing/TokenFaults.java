package org.segy.hsm.testing;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKF_USER_PIN_FINAL_TRY;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKF_USER_PIN_LOCKED;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Breaks a token, for whichever process has loaded {@link #module}. One fault holds at a time, from
 * the next PKCS#11 call until {@link #heal}.
 */
public final class TokenFaults {
  private static final String SOURCE = "faulty-module.c";
  private static final String MODULE = "faulty-module.so";
  private static byte @Nullable [] compiled;

  private final Path directory;

  private TokenFaults(Path directory) {
    this.directory = directory;
  }

  /** Builds, in a directory of its own, a module that stands in front of a copy of SoftHSM. */
  public static TokenFaults inFrontOf(Path realModule, Path directory) throws IOException {
    Files.createDirectories(directory);
    Files.copy(realModule, directory.resolve("real-module.so"));
    Files.createFile(directory.resolve("logins"));
    build(directory);
    return new TokenFaults(directory.toAbsolutePath());
  }

  private static synchronized void build(Path directory) throws IOException {
    if (compiled != null) {
      Files.write(directory.resolve(MODULE), compiled);
      return;
    }
    try (InputStream source = TokenFaults.class.getResourceAsStream(SOURCE)) {
      Files.copy(Objects.requireNonNull(source), directory.resolve(SOURCE));
    }
    Tool.runIn(directory, "cc", "-Wall", "-shared", "-fPIC", "-o", MODULE, SOURCE, "-ldl");
    compiled = Files.readAllBytes(directory.resolve(MODULE));
  }

  /** What to configure in place of the real module. */
  public Path module() {
    return directory.resolve(MODULE);
  }

  /** Unplugs the token. Once healed, it shows again only after {@code C_Finalize}. */
  public void vanish() {
    set("vanish");
  }

  /** Makes searches find nothing, with no error, and keys unusable. */
  public void hideObjects() {
    set("hide");
  }

  public void hang() {
    set("hang");
  }

  /** Makes calls return a {@code CKR_} code. */
  public void failWith(long errorCode) {
    set("error " + Long.toHexString(errorCode));
  }

  public void reportFinalPinTry() {
    set("flags " + Long.toHexString(CKF_USER_PIN_FINAL_TRY));
  }

  public void reportLockedPin() {
    set("flags " + Long.toHexString(CKF_USER_PIN_LOCKED));
  }

  public void heal() {
    set("none");
  }

  /** How many PINs have been tried through this module, right or wrong. */
  public long loginAttempts() {
    return directory.resolve("logins").toFile().length();
  }

  private synchronized void set(String fault) {
    try {
      Path next = Files.writeString(directory.resolve("fault.next"), fault);
      Files.move(next, directory.resolve("fault"), ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
