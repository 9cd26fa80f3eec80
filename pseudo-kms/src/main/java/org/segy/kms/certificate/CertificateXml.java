package org.segy.kms.certificate;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.segy.kms.text.Text;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.eccsi.EccsiPublicKey;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.sakke.SakkePublicKey;
import org.w3c.dom.Element;

/** Reads KMS certificates as vendors write them, and writes them as TS 33.180 D.3.5.1 does. */
public final class CertificateXml {
  public static final String NAMESPACE = "urn:3gpp:ns:mcsecKMSInterface:1.0";

  private static final String HASHED_UID = "2";
  private static final String PARAMETER_SET = "1";
  private static final long MAX_PERIOD = 1L << 40;

  /** What the KMS is to whoever reads the certificate. */
  public enum Role {
    /** The reader's own KMS. */
    ROOT("Root"),
    /** The KMS of another security domain. */
    EXTERNAL("External");

    private final String attribute;

    Role(String attribute) {
      this.attribute = attribute;
    }
  }

  private CertificateXml() {}

  /**
   * Reads every certificate in a file: bare, signed or inside a response, in any namespace and
   * element order. An XML signature is not checked, as it is under a key that only the KMS's own
   * clients hold.
   *
   * @return at least one certificate
   */
  public static List<KmsCertificate> read(byte[] xml) throws MikeySakkeException {
    List<KmsCertificate> certificates = new ArrayList<>();
    List<Fields> found = Fields.findAll(xml, "KmsCertificate");
    for (Fields fields : found) {
      try {
        certificates.add(read(fields));
      } catch (MikeySakkeException e) {
        String which = found.size() > 1 ? "certificate " + (certificates.size() + 1) + ": " : "";
        throw new MikeySakkeException(e.defect(), which + e.getMessage());
      }
    }
    return List.copyOf(certificates);
  }

  private static KmsCertificate read(Fields fields) throws MikeySakkeException {
    // The schema spells this name one way, and the table in D.3.2.2 another.
    String format = fields.optional("UserIDFormat").isPresent() ? "UserIDFormat" : "UserIdFormat";
    require(format, fields.text(format), HASHED_UID);
    require("ParameterSet", fields.optional("ParameterSet").orElse(PARAMETER_SET), PARAMETER_SET);
    Optional<Instant> from = fields.time("ValidFrom");
    Optional<Instant> to = fields.time("ValidTo");
    if (from.isPresent() && to.filter(from.get()::isAfter).isPresent()) {
      throw Fields.malformed("<ValidTo> is before <ValidFrom>");
    }
    return new KmsCertificate(
        readDomain(fields),
        from,
        to,
        fields.flag("Revoked"),
        fields.attributeFlag("IsSecurityGateway"),
        Xml.child(fields.element(), "KmsDomainList").stream()
            .flatMap(list -> Xml.children(list, "KmsDomain").stream())
            .map(domain -> domain.getTextContent().strip())
            .toList(),
        fields.optional("CertUri"),
        fields.optional("Issuer"));
  }

  private static KmsDomain readDomain(Fields fields) throws MikeySakkeException {
    long period = fields.number("UserKeyPeriod", 1, MAX_PERIOD);
    // The second bound keeps the period number of every MIKEY timestamp from being negative.
    long offset = fields.number("UserKeyOffset", 0, Math.min(period - 1, Integer.MAX_VALUE));
    return new KmsDomain(
        fields.uri("KmsUri"),
        new KeyPeriod(period, offset),
        fields.hex("PubEncKey", SakkePublicKey::decode),
        fields.hex("PubAuthKey", EccsiPublicKey::decode));
  }

  private static void require(String name, String value, String supported)
      throws MikeySakkeException {
    if (!value.equals(supported)) {
      throw new MikeySakkeException(
          Defect.UNSUPPORTED,
          "<" + name + "> is " + Text.quote(value) + "; only " + supported + " is supported");
    }
  }

  /** Writes a bare certificate in UTF-8. One without a CertUri also suits the Release 14 schema. */
  public static byte[] write(KmsCertificate certificate, Role role) {
    return Xml.writeIndented(element(certificate, role));
  }

  /** The same, as the root of a document of its own. */
  public static Element element(KmsCertificate certificate, Role role) {
    KmsDomain domain = certificate.domain();
    HexFormat hex = HexFormat.of().withUpperCase();
    Element root = Xml.newRoot(NAMESPACE, "KmsCertificate");
    root.setAttribute("Version", "1.2.0");
    root.setAttribute("Role", role.attribute);
    root.setAttribute("IsSecurityGateway", String.valueOf(certificate.isSecurityGateway()));
    certificate.certUri().ifPresent(uri -> Xml.appendText(root, "CertUri", uri));
    Xml.appendText(root, "KmsUri", domain.uri());
    certificate.issuer().ifPresent(issuer -> Xml.appendText(root, "Issuer", issuer));
    certificate.validFrom().ifPresent(time -> appendTime(root, "ValidFrom", time));
    certificate.validTo().ifPresent(time -> appendTime(root, "ValidTo", time));
    if (certificate.revoked()) {
      Xml.appendText(root, "Revoked", "true");
    }
    Xml.appendText(root, "UserIdFormat", HASHED_UID);
    Xml.appendText(root, "UserKeyPeriod", Long.toString(domain.period().seconds()));
    Xml.appendText(root, "UserKeyOffset", Long.toString(domain.period().offset()));
    Xml.appendText(root, "PubEncKey", hex.formatHex(domain.encryptionKey().encoded()));
    Xml.appendText(root, "PubAuthKey", hex.formatHex(domain.authenticationKey().encoded()));
    Xml.appendText(root, "ParameterSet", PARAMETER_SET);
    if (!certificate.domains().isEmpty()) {
      Element list = Xml.append(root, "KmsDomainList");
      certificate.domains().forEach(name -> Xml.appendText(list, "KmsDomain", name));
    }
    return root;
  }

  /** Some clients read no fraction of a second. */
  private static void appendTime(Element parent, String name, Instant time) {
    Xml.appendText(parent, name, time.truncatedTo(ChronoUnit.SECONDS).toString());
  }
}
