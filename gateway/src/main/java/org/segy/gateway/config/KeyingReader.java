package org.segy.gateway.config;

import static org.segy.kms.text.Text.quote;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.segy.gateway.policy.IdentitySet;
import org.segy.gateway.policy.ImportedGeneration;
import org.segy.gateway.policy.PartnerCertificate;
import org.segy.gateway.policy.PeerKeying;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.mikey.CsIdMap;
import org.segy.mikeysakke.mikey.KeyParameterContainer;
import org.segy.mikeysakke.mikey.Quirks;

/** Reads an MC peer's KMS certificates and quirks. */
final class KeyingReader {
  static final List<String> KEYS =
      List.of(
          "kms-certificates",
          "revoked-certificates",
          "quirks",
          "require-gateway-bit",
          "pseudo-kms");

  /** Each period that is tried can cost a pairing. */
  private static final int MAX_PERIOD_SKEW = 16;

  private KeyingReader() {}

  static PeerKeying read(Setting peer, IdentitySet identities, String ownKmsUri) {
    Setting quirks = peer.section("quirks");
    return new PeerKeying(
        certificates(peer, identities, ownKmsUri),
        quirks(quirks),
        uidForm(quirks, "stand-in-uid-form"),
        peer.flag("require-gateway-bit"),
        peer.get("pseudo-kms").map(KeyingReader::imported).orElse(ImportedGeneration.OLDEST));
  }

  private static ImportedGeneration imported(Setting pseudoKms) {
    return new ImportedGeneration(
        KmsReader.generation(pseudoKms.require("generation")),
        pseudoKms.get("from").map(Setting::instant).orElse(Instant.MIN));
  }

  private static List<PartnerCertificate> certificates(
      Setting peer, IdentitySet identities, String ownKmsUri) {
    Set<String> revoked =
        new HashSet<>(peer.section("revoked-certificates").list(KeyingReader::fingerprint));
    List<PartnerCertificate> listed = new ArrayList<>();
    for (Setting entry : peer.require("kms-certificates").list()) {
      IdentitySet vouchedFor =
          detail(entry, "identities").map(PeerReader::identities).orElse(identities);
      for (KmsCertificate certificate : certificatesOf(entry, ownKmsUri)) {
        listed.add(new PartnerCertificate(certificate, vouchedFor, false));
        if (certificate.revoked()) {
          revoked.add(certificate.fingerprint());
        }
      }
    }
    if (listed.isEmpty()) {
      throw peer.require("kms-certificates").error("needs at least one file");
    }
    // Revocation is of the keys, so an older copy of the certificate must not keep them alive.
    return listed.stream()
        .map(
            entry ->
                new PartnerCertificate(
                    entry.certificate(),
                    entry.identities(),
                    revoked.contains(entry.certificate().fingerprint())))
        .toList();
  }

  private static List<KmsCertificate> certificatesOf(Setting entry, String ownKmsUri) {
    Setting file = entry.isMapping() ? entry.require("file") : entry;
    List<KmsCertificate> inFile;
    try {
      inFile = CertificateXml.read(file.fileContent(Xml.MAX_OCTETS));
    } catch (MikeySakkeException e) {
      throw file.error(file.path() + ": " + e.getMessage());
    }
    List<KmsCertificate> chosen =
        detail(entry, "fingerprint").map(pin -> pinned(inFile, pin)).orElse(inFile);
    if (chosen.stream().anyMatch(certificate -> certificate.domain().uri().equals(ownKmsUri))) {
      throw file.error(
          file.path()
              + " has the gateway's own KMS URI "
              + quote(ownKmsUri)
              + (chosen.size() > 1 ? "; choose the partner's by fingerprint" : ""));
    }
    return chosen;
  }

  private static List<KmsCertificate> pinned(List<KmsCertificate> inFile, Setting pin) {
    String wanted = fingerprint(pin);
    List<KmsCertificate> chosen =
        inFile.stream().filter(certificate -> certificate.fingerprint().equals(wanted)).toList();
    if (chosen.isEmpty()) {
      List<String> found = inFile.stream().map(KmsCertificate::fingerprint).toList();
      throw pin.error("no certificate in the file has this fingerprint; it holds " + found);
    }
    return chosen;
  }

  private static Optional<Setting> detail(Setting entry, String key) {
    return entry.isMapping() ? entry.get(key) : Optional.empty();
  }

  private static String fingerprint(Setting setting) {
    String hex = setting.text().toLowerCase(Locale.ROOT).replaceAll("^sha-?256|[\\s:]", "");
    if (!hex.matches("[0-9a-f]{64}")) {
      throw setting.expected("a fingerprint of 64 hex digits");
    }
    return hex;
  }

  private static Quirks quirks(Setting quirks) {
    return Quirks.builder()
        .uidForm(uidForm(quirks, "uid-form"))
        .periodSkew(
            quirks.get("period-skew").map(skew -> skew.integer(0, MAX_PERIOD_SKEW)).orElse(0))
        .acceptShortSignedRange(quirks.flag("short-signed-range"))
        .acceptClearKeyParameters(quirks.flag("clear-key-parameters"))
        .acceptStrippedZeros(quirks.flag("stripped-zeros"))
        .acceptPrfZero(quirks.flag("prf-zero"))
        .sendShortSignedRange(quirks.flag("send-short-signed-range"))
        .hideIdentities(quirks.flag("hide-identities"))
        .container(
            quirks
                .get("key-parameter-container")
                .map(value -> value.oneOf(KeyParameterContainer.class))
                .orElse(Quirks.NONE.container()))
        .csIdMap(
            quirks
                .get("cs-id-map")
                .map(value -> value.oneOf(CsIdMap.class))
                .orElse(Quirks.NONE.csIdMap()))
        .build();
  }

  static UidForm uidForm(Setting quirks, String key) {
    return quirks.get(key).map(form -> form.oneOf(UidForm.class)).orElse(UidForm.RAW);
  }
}
