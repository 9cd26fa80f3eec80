package org.segy.hsm;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.xipki.pkcs11.wrapper.PKCS11Module;
import org.xipki.pkcs11.wrapper.StaticLogger;

/**
 * The modules that this process has loaded. The list is static because the dynamic linker's is: a
 * file is loaded once, and has one configuration at a time. None is ever unloaded, as few modules
 * survive that.
 */
final class Libraries {
  private static final List<Loaded> LOADED = new ArrayList<>();

  static {
    StaticLogger.setLogger(new WrapperLog());
  }

  private Libraries() {}

  private static final class Loaded {
    final Path original;
    final Library library;
    TokenSettings configuredBy;
    int users;

    /** Whether the module may still be running with the configuration that it was last given. */
    boolean configured;

    Loaded(Path original, Library library, TokenSettings configuredBy) {
      this.original = original;
      this.library = library;
      this.configuredBy = configuredBy;
    }
  }

  /** The library for these settings, to be given back with {@link #release}. */
  static synchronized Library acquire(TokenSettings settings) throws HsmUnavailableException {
    try {
      Loaded loaded = choose(settings.module().toRealPath(), settings);
      loaded.configuredBy = settings;
      loaded.configured = true;
      loaded.users++;
      return loaded.library;
    } catch (IOException | LinkageError e) {
      throw new HsmUnavailableException(
          Files.exists(settings.module())
              ? ("cannot load the PKCS#11 module %s (%s); check that it is a PKCS#11 library for"
                      + " this machine, and that the temporary directory is not mounted noexec")
                  .formatted(settings.module(), e.getMessage())
              : "the PKCS#11 module %s does not exist; install it or correct the path"
                  .formatted(settings.module()));
    }
  }

  /** Finalises the library after its last user. That can block, if the module hangs. */
  static void release(Library library) {
    Loaded loaded;
    synchronized (Libraries.class) {
      loaded = LOADED.stream().filter(each -> each.library == library).findAny().orElseThrow();
      if (loaded.users > 1) {
        loaded.users--;
        return;
      }
    }
    boolean finalised = library.finalise();
    synchronized (Libraries.class) {
      loaded.users--;
      loaded.configured = loaded.users > 0 || !finalised;
    }
  }

  private static Loaded choose(Path original, TokenSettings settings)
      throws IOException, HsmUnavailableException {
    List<Loaded> candidates = LOADED.stream().filter(l -> l.original.equals(original)).toList();
    for (Loaded loaded : candidates) {
      if (loaded.configured && !loaded.configuredBy.initString().equals(settings.initString())) {
        // Copies of NSS share state through the libraries beneath them, so a copy is no way out.
        throw new HsmUnavailableException(
            settings.module()
                + " is in use with another init string; give its tokens the same one");
      }
      if (loaded.configured && loaded.configuredBy.environment().equals(settings.environment())) {
        return loaded;
      }
    }
    for (Loaded loaded : candidates) {
      if (!loaded.configured) {
        return loaded;
      }
    }
    Path file = candidates.isEmpty() ? original : privateCopy(original);
    PKCS11Module module =
        NativeEnvironment.with(
            settings.environment(), () -> PKCS11Module.getInstance(file.toString()));
    Loaded loaded = new Loaded(original, new Library(file, module), settings);
    LOADED.add(loaded);
    return loaded;
  }

  /** A copy has its own state, and so can serve a second environment beside the first. */
  private static Path privateCopy(Path original) throws IOException {
    Path directory = Files.createTempDirectory("segy-module");
    Path copy = directory.resolve(original.getFileName());
    directory.toFile().deleteOnExit();
    copy.toFile().deleteOnExit();
    return Files.copy(original, copy);
  }
}
