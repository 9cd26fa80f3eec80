package org.segy.gateway.inspect;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KeySetXml;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.protocol.Envelope;
import org.segy.kms.protocol.Heading;
import org.segy.kms.protocol.ResponseReader;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.mikey.KeySet;
import org.w3c.dom.Element;

/** A KMS certificate, request or response (TS 33.180 Annex D). It never prints a private key. */
final class KmsKind implements Kind {
  private static final String ROOTS =
      "(Signed)?Kms(Request|Response|Certificate)|Kms(Init|KeyProv|CertCache|KeySet)";

  @Override
  public List<Report> inspect(byte[] input, Evidence evidence) {
    List<Element> roots;
    try {
      roots = Xml.parseAll(input);
    } catch (MikeySakkeException notXml) {
      return List.of();
    }
    return roots.stream().allMatch(root -> root.getLocalName().matches(ROOTS))
        ? roots.stream().map(root -> report(root, evidence)).toList()
        : List.of();
  }

  private static Report report(Element root, Evidence evidence) {
    Report report = new Report();
    report.fact("document", "Document", root.getLocalName());
    if (!CertificateXml.NAMESPACE.equals(root.getNamespaceURI())) {
      report.note(
          "the namespace is not " + CertificateXml.NAMESPACE + "; segy reads it all the same");
    }
    try {
      byte[] xml = Xml.write(root);
      String name = root.getLocalName().replaceFirst("^Signed", "");
      if (name.equals(Heading.REQUEST) || name.equals(Heading.RESPONSE)) {
        envelope(Envelope.read(xml, name), report);
      }
      List<KmsCertificate> certificates =
          all(root, "KmsCertificate").isEmpty() ? List.of() : CertificateXml.read(xml);
      report.field(
          "certificates", certificates.stream().map(each -> certificate(each, report)).toList());
      List<Map<String, String>> keySets = new ArrayList<>();
      for (Element keySet : all(root, "KmsKeySet")) {
        keySets.add(keySet(keySet, evidence, report));
      }
      report.field("key_sets", keySets);
    } catch (MikeySakkeException e) {
      report.problem(e);
    }
    return report;
  }

  private static List<Element> all(Element root, String name) {
    return name.equals(root.getLocalName()) ? List.of(root) : Xml.descendants(root, name);
  }

  private static void envelope(Envelope envelope, Report report) throws MikeySakkeException {
    Heading heading = Heading.of(envelope);
    report.fact("user", "User", heading.userUri());
    report.fact("kms", "KMS", heading.kmsUri());
    report.fact("time", "Time", heading.time());
    report.fact("url", "URL", heading.url());
    if (envelope.isSigned()) {
      report.fact("signing_key", "Signed under", envelope.keyName().orElse("a key with no name"));
      report.note("the signature is a MAC under the client's InK or TrK, and was not checked");
    }
    new ResponseReader(envelope)
        .error()
        .ifPresent(error -> report.fact("error", "KMS error", error));
    List<String> renewed =
        Xml.descendants(envelope.content(), "*").stream()
            .map(Element::getLocalName)
            .filter(name -> name.matches("New(Transport|Integrity)Key"))
            .toList();
    if (!renewed.isEmpty()) {
      report.fact("renews", "Renews", String.join(", ", renewed));
    }
  }

  private static Map<String, Object> certificate(KmsCertificate certificate, Report report) {
    KmsDomain kms = certificate.domain();
    report.line(
        "Certificate",
        kms.uri()
            + (certificate.isSecurityGateway() ? ", a security gateway" : "")
            + (certificate.revoked() ? ", REVOKED" : ""));
    report.line("  Fingerprint", certificate.fingerprint());
    report.line(
        "  Key period", kms.period().seconds() + " s, offset " + kms.period().offset() + " s");
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("kms", kms.uri());
    json.put("fingerprint", certificate.fingerprint());
    json.put("security_gateway", certificate.isSecurityGateway());
    json.put("revoked", certificate.revoked());
    certificate.validFrom().ifPresent(time -> detail(report, json, "Valid from", time.toString()));
    certificate.validTo().ifPresent(time -> detail(report, json, "Valid to", time.toString()));
    if (!certificate.domains().isEmpty()) {
      detail(report, json, "Domains", String.join(" ", certificate.domains()));
    }
    if (!certificate.validAt(Instant.now())) {
      report.note("the certificate of " + kms.uri() + " is not valid now");
    }
    return json;
  }

  private static void detail(Report report, Map<String, Object> json, String label, String value) {
    report.line("  " + label, value);
    json.put(label.toLowerCase(Locale.ROOT).replace(' ', '_'), value);
  }

  private static Map<String, String> keySet(Element keySet, Evidence evidence, Report report)
      throws MikeySakkeException {
    String user = Xml.text(keySet, "UserUri").orElse("");
    String period = Xml.text(keySet, "KeyPeriodNo").orElse("");
    String state = state(keySet, evidence, report);
    report.line("Key set", user + ", key period " + period + ": " + state);
    return new TreeMap<>(Map.of("user", user, "key_period", period, "state", state));
  }

  private static String state(Element keySet, Evidence evidence, Report report)
      throws MikeySakkeException {
    if (Xml.text(keySet, "Revoked").filter(flag -> flag.matches("(?i)true|1")).isPresent()) {
      return "revoked";
    } else if (!Xml.descendants(keySet, "EncryptedKey").isEmpty()) {
      return "wrapped under a transport key";
    } else if (evidence.certificates().isEmpty()) {
      return "in clear; give --cert to validate it";
    }
    List<KmsDomain> known = evidence.certificates().stream().map(KmsCertificate::domain).toList();
    try (KeySet keys = KeySetXml.read(Xml.write(keySet), known).get(0)) {
      return "in clear, and valid with uid-form " + keys.form().name().toLowerCase(Locale.ROOT);
    } catch (MikeySakkeException e) {
      report.problem(e);
      return "in clear, and not valid";
    }
  }
}
