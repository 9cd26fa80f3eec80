package org.segy.lab.appliance;

import com.sun.security.auth.module.UnixSystem;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Base64;
import org.segy.lab.TlsIdentity;
import org.segy.testing.Programs;

/**
 * Headless Chromium with a client certificate, in a home of its own. It can reach only loopback.
 */
final class Chromium {
  private static final String PASSWORD = "test";

  /** Chooses the one certificate that it has, where it would otherwise ask. */
  private static final String PREFERENCES =
      """
      {"profile": {"content_settings": {"exceptions": {"auto_select_certificate":
        {"https://127.0.0.1:*,*": {"setting": {"filters": [{}]}}}}}}}
      """;

  private final Path home;
  private final String serverKey;

  Chromium(Path home, TlsIdentity client, Path serverCertificate)
      throws IOException, GeneralSecurityException {
    this.home = home;
    try (InputStream in = Files.newInputStream(serverCertificate)) {
      byte[] key =
          CertificateFactory.getInstance("X.509")
              .generateCertificate(in)
              .getPublicKey()
              .getEncoded();
      serverKey =
          Base64.getEncoder().encodeToString(MessageDigest.getInstance("SHA-256").digest(key));
    }
    Files.writeString(
        Files.createDirectories(home.resolve("profile/Default")).resolve("Preferences"),
        PREFERENCES);
    install(client);
  }

  private void install(TlsIdentity client) throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    store.setKeyEntry(
        "client",
        client.keys().getPrivate(),
        PASSWORD.toCharArray(),
        new Certificate[] {client.certificate()});
    Path file = home.resolve("client.p12");
    try (OutputStream out = Files.newOutputStream(file)) {
      store.store(out, PASSWORD.toCharArray());
    }
    String database = "sql:" + Files.createDirectories(home.resolve(".pki/nssdb"));
    Programs.run("certutil", "-N", "-d", database, "--empty-password").outIfSucceeded();
    Programs.run("pk12util", "-i", file.toString(), "-d", database, "-W", PASSWORD)
        .outIfSucceeded();
  }

  /**
   * Standard output is the document as the browser has parsed it, and standard error its console.
   */
  Programs.Result open(String url, Path screenshot) {
    ProcessBuilder chromium =
        new ProcessBuilder(
            "chromium",
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--disable-dev-shm-usage",
            "--no-first-run",
            "--no-proxy-server",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            "--user-data-dir=" + home.resolve("profile"),
            "--ignore-certificate-errors-spki-list=" + serverKey,
            "--enable-logging=stderr",
            "--hide-scrollbars",
            "--window-size=1280,1180",
            "--screenshot=" + screenshot,
            "--dump-dom",
            url);
    if (new UnixSystem().getUid() == 0) {
      chromium.command().add(1, "--no-sandbox"); // Its sandbox does not start as root.
    }
    chromium.environment().keySet().removeIf(name -> name.startsWith("XDG_"));
    chromium.environment().put("HOME", home.toString());
    return Programs.run(chromium, "");
  }
}
