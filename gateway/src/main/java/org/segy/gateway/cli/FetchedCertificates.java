package org.segy.gateway.cli;

import static org.segy.kms.text.Text.printable;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KmsCertificate;

/** Sets fetched certificates beside those that are trusted, and writes the ones that differ. */
final class FetchedCertificates {
  private final List<KmsCertificate> trusted;
  private final Path directory;
  private final PrintWriter out;

  FetchedCertificates(List<KmsCertificate> trusted, Path directory, PrintWriter out) {
    this.trusted = trusted;
    this.directory = directory;
    this.out = out;
  }

  /** Returns how many await approval. */
  int present(List<KmsCertificate> fetched) throws IOException {
    int written = 0;
    for (KmsCertificate certificate : fetched) {
      line(certificate, change(certificate).orElse("unchanged"));
      if (change(certificate).isPresent()) {
        out.println(
            "  {file: " + write(certificate) + ", fingerprint: " + certificate.fingerprint() + "}");
        written++;
      }
    }
    for (KmsCertificate certificate : trusted) {
      if (fetched.stream()
          .noneMatch(other -> other.fingerprint().equals(certificate.fingerprint()))) {
        line(certificate, "trusted, but no longer offered");
      }
    }
    return written;
  }

  private void line(KmsCertificate certificate, String verdict) {
    out.println(
        printable(
            "KMS "
                + certificate.domain().uri()
                + ", fingerprint "
                + certificate.fingerprint()
                + ": "
                + verdict));
  }

  private Optional<String> change(KmsCertificate fetched) {
    List<KmsCertificate> sameKeys =
        trusted.stream().filter(each -> each.fingerprint().equals(fetched.fingerprint())).toList();
    if (sameKeys.stream().anyMatch(each -> terms(each).equals(terms(fetched)))) {
      return Optional.empty();
    } else if (!sameKeys.isEmpty()) {
      return Optional.of("CHANGED: was " + terms(sameKeys.get(0)) + "; now " + terms(fetched));
    }
    boolean known =
        trusted.stream().anyMatch(each -> each.domain().uri().equals(fetched.domain().uri()));
    return Optional.of((known ? "NEW KEYS for a trusted KMS, " : "NEW, ") + terms(fetched));
  }

  /** All that the gateway acts on and the fingerprint does not cover. */
  private static String terms(KmsCertificate certificate) {
    return (certificate.revoked() ? "REVOKED" : "valid")
        + certificate.validFrom().map(time -> " from " + time).orElse("")
        + certificate.validTo().map(time -> " until " + time).orElse("")
        + (certificate.isSecurityGateway() ? ", a security gateway" : "")
        + (certificate.domains().isEmpty()
            ? ""
            : ", for " + String.join(" ", certificate.domains()));
  }

  // Named by its content and never overwritten, so a file that is already trusted cannot change.
  private Path write(KmsCertificate certificate) throws IOException {
    byte[] xml = CertificateXml.write(certificate, CertificateXml.Role.EXTERNAL);
    String name =
        certificate
            .domain()
            .uri()
            .replaceAll("[^\\w.]+", "-")
            .replaceFirst("^\\W*(.{0,64}).*", "$1");
    Path file =
        directory
            .resolve(name + "-" + UUID.nameUUIDFromBytes(xml).toString().substring(0, 8) + ".xml")
            .normalize();
    if (!Files.isRegularFile(file) || !Arrays.equals(Files.readAllBytes(file), xml)) {
      Files.write(file, xml, StandardOpenOption.CREATE_NEW);
    }
    return file;
  }
}
