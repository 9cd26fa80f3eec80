package org.segy.hsm;

import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKU_SO;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.xipki.pkcs11.wrapper.PKCS11Exception;
import org.xipki.pkcs11.wrapper.PKCS11Module;
import org.xipki.pkcs11.wrapper.Session;
import org.xipki.pkcs11.wrapper.Slot;

/** SoftHSM tokens for development. Their keys are files, guarded by no hardware. */
public final class SoftHsm {
  private static final int LABEL_LENGTH = 32;
  private static final int PIN_OCTETS = 16;
  private static final List<String> USUAL_PLACES =
      List.of(
          "/usr/lib/softhsm/libsofthsm2.so",
          "/usr/lib64/pkcs11/libsofthsm2.so",
          "/usr/lib/pkcs11/libsofthsm2.so",
          "/usr/local/lib/softhsm/libsofthsm2.so",
          "/opt/homebrew/lib/softhsm/libsofthsm2.so");

  private SoftHsm() {}

  /** The module that {@code SEGY_SOFTHSM} names, or else the one that the system has. */
  public static Path findModule() throws HsmUnavailableException {
    String named = System.getenv("SEGY_SOFTHSM");
    boolean isNamed = named != null && !named.isEmpty();
    for (String place : isNamed ? List.of(named) : USUAL_PLACES) {
      if (Files.isRegularFile(Path.of(place))) {
        return Path.of(place).toAbsolutePath();
      }
    }
    throw new HsmUnavailableException(
        isNamed
            ? "SEGY_SOFTHSM names " + named + ", which is not a file; correct it or unset it"
            : "SoftHSM is not installed; install softhsm2 (Debian, Ubuntu) or softhsm (Fedora,"
                + " Homebrew), or set SEGY_SOFTHSM to the path of libsofthsm2.so");
  }

  /**
   * Makes an empty token in {@code directory}, beside any that are there, and the directory's
   * {@code softhsm2.conf}. If the PIN file does not exist, it is created with a random PIN.
   */
  public static TokenSettings createToken(Path module, Path directory, String label, Path pinFile)
      throws HsmUnavailableException, IOException {
    if (!label.matches("[!-~]([ -~]{0,30}[!-~])?")) {
      throw new IllegalArgumentException("a token's label is 1 to 32 ASCII characters");
    }
    Path configuration = configure(directory.toAbsolutePath().normalize());
    if (Files.notExists(pinFile)) {
      Files.writeString(Files.createFile(pinFile, permissions("rw-------")), randomPin() + "\n");
    }
    TokenSettings settings =
        new TokenSettings(
            module,
            label,
            pinFile,
            Map.of("SOFTHSM2_CONF", configuration.toString()),
            Optional.empty(),
            TokenSettings.DEFAULT_DEADLINE);
    Library library = Libraries.acquire(settings);
    try (Pin pin = Pin.read(pinFile)) {
      return library.use(settings, loaded -> initialise(loaded, settings, pin));
    } catch (PKCS11Exception e) {
      throw HsmUnavailableException.failed(settings, e);
    } finally {
      Libraries.release(library);
    }
  }

  private static Path configure(Path directory) throws IOException, HsmUnavailableException {
    if (directory.toString().chars().anyMatch(c -> "#=\r\n".indexOf(c) >= 0)) {
      throw new HsmUnavailableException(
          "SoftHSM cannot use " + directory + "; choose a path without #, = or a line break");
    }
    // SoftHSM takes every entry of its token directory for a token, so that is a level down.
    Path objects = Files.createDirectories(directory.resolve("objects"), permissions("rwx------"));
    return Files.writeString(
        directory.resolve("softhsm2.conf"),
        "directories.tokendir = " + objects + "\nobjectstore.backend = file\nlog.level = ERROR\n");
  }

  private static TokenSettings initialise(PKCS11Module module, TokenSettings settings, Pin pin)
      throws PKCS11Exception, HsmUnavailableException {
    Slot slot = freeSlot(module, settings);
    // Nobody needs to administer a development token, so its officer's PIN is not kept.
    char[] officerPin = randomPin().toCharArray();
    char[] label =
        (settings.label() + " ".repeat(LABEL_LENGTH)).substring(0, LABEL_LENGTH).toCharArray();
    try {
      module.getPKCS11Module().C_InitToken(slot.getSlotID(), officerPin, label, true);
    } catch (iaik.pkcs.pkcs11.wrapper.PKCS11Exception e) {
      throw module.convertException(e);
    }
    Session session = slot.getToken().openSession(true);
    try {
      session.login(CKU_SO, officerPin);
      session.initPIN(pin.characters());
    } finally {
      session.closeSession();
    }
    return settings;
  }

  private static Slot freeSlot(PKCS11Module module, TokenSettings settings)
      throws PKCS11Exception, HsmUnavailableException {
    Slot free = null;
    for (Slot slot : module.getSlotList(true)) {
      if (Connection.label(slot).equals(settings.label())) {
        throw new HsmUnavailableException(
            settings + " exists already, and is never overwritten; choose another directory");
      }
      if (!slot.getToken().getTokenInfo().isTokenInitialized()) {
        free = slot;
      }
    }
    if (free == null) {
      throw new HsmUnavailableException(
          settings.module() + " offers no free slot; check that it is SoftHSM 2");
    }
    return free;
  }

  private static String randomPin() {
    byte[] octets = new byte[PIN_OCTETS];
    new SecureRandom().nextBytes(octets);
    return HexFormat.of().formatHex(octets);
  }

  private static FileAttribute<?> permissions(String mode) {
    return PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode));
  }
}
