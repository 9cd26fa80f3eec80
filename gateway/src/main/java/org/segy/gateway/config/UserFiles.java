package org.segy.gateway.config;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.List;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.MikeySakkeException;

/** Reads the files that an operator names, and says in plain words why one cannot be read. */
public final class UserFiles {
  public static final Path STANDARD_INPUT = Path.of("-");

  static final int MAX_PEM_OCTETS = 1 << 20;
  private static final byte DER_SEQUENCE = 0x30;

  private UserFiles() {}

  /** Reads a whole file, which must be within the limit. */
  public static byte[] read(Path file, int maxOctets) throws IOException {
    byte[] octets = readStart(file, maxOctets + 1);
    if (octets.length > maxOctets) {
      throw new IOException(file + ": larger than " + maxOctets + " octets");
    }
    return octets;
  }

  /** Reads up to a number of octets from a file, or from standard input if it is {@code -}. */
  public static byte[] readStart(Path file, int octets) throws IOException {
    if (file.equals(STANDARD_INPUT)) {
      return System.in.readNBytes(octets);
    } else if (Files.isDirectory(file)) {
      throw new IOException(file + ": a folder, not a file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      return in.readNBytes(octets);
    }
  }

  /** The X.509 certificates in a PEM or DER file: at least one. */
  public static List<X509Certificate> certificates(Path file) throws IOException {
    return certificates(file, read(file, MAX_PEM_OCTETS));
  }

  static List<X509Certificate> certificates(Path file, byte[] content) throws IOException {
    try {
      byte[] octets = content;
      if (octets.length == 0 || octets[0] != DER_SEQUENCE) {
        octets = Text.decode(octets).replaceAll("(?m)^\\h+|\\h+$", "").strip().getBytes(US_ASCII);
      }
      List<X509Certificate> found =
          CertificateFactory.getInstance("X.509")
              .generateCertificates(new ByteArrayInputStream(octets))
              .stream()
              .map(X509Certificate.class::cast)
              .toList();
      if (found.isEmpty()) {
        throw new IOException(file + " holds no certificate");
      }
      return found;
    } catch (CertificateException | MikeySakkeException e) {
      throw new IOException(
          file + " is not an X.509 certificate in PEM or DER: " + e.getMessage(), e);
    }
  }

  public static String explain(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return failure.getMessage() + ": no such file";
    } else if (failure instanceof AccessDeniedException) {
      return failure.getMessage() + ": permission denied";
    } else if (failure instanceof FileAlreadyExistsException) {
      return failure.getMessage() + ": exists already";
    }
    return String.valueOf(failure.getMessage());
  }
}
