package org.segy.hsm;

import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKA_EC_POINT;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKK_EC;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKM_EC_KEY_PAIR_GEN;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.X500NameBuilder;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.util.IPAddress;
import org.xipki.pkcs11.wrapper.AttributeVector;
import org.xipki.pkcs11.wrapper.KeyPairTemplate;
import org.xipki.pkcs11.wrapper.Mechanism;
import org.xipki.pkcs11.wrapper.PKCS11Exception;
import org.xipki.pkcs11.wrapper.PKCS11KeyPair;
import org.xipki.pkcs11.wrapper.Session;

/** Puts a new P-256 key and its self-signed certificate on a token. */
final class TlsKeyGenerator {
  static final ASN1ObjectIdentifier P256 = X9ObjectIdentifiers.prime256v1;
  private static final int ID_OCTETS = 16;
  private static final int MAX_COMMON_NAME = 64;

  private final String label;
  private final X500Name subject;
  private final List<Extension> extensions;
  private final Instant notBefore;
  private final Instant notAfter;
  private final byte[] id = new byte[ID_OCTETS];

  TlsKeyGenerator(String label, List<String> names, Instant notBefore, Instant notAfter) {
    if (names.isEmpty() || !notBefore.isBefore(notAfter)) {
      throw new IllegalArgumentException(
          "a certificate needs a name, and must end after it starts");
    }
    String first = names.get(0);
    String commonName = first.substring(0, Math.min(first.length(), MAX_COMMON_NAME));
    this.label = label;
    this.subject = new X500NameBuilder().addRDN(BCStyle.CN, new DERUTF8String(commonName)).build();
    this.extensions = extensions(names);
    this.notBefore = notBefore;
    this.notAfter = notAfter;
    new SecureRandom().nextBytes(id);
  }

  private static GeneralName name(String name) {
    if (!name.matches("[!-~]+")) {
      throw new IllegalArgumentException(
          "a certificate's names are ASCII, without spaces; write a domain in its xn-- form");
    }
    if (IPAddress.isValid(name)) {
      return new GeneralName(GeneralName.iPAddress, name);
    }
    return new GeneralName(
        name.contains(":") ? GeneralName.uniformResourceIdentifier : GeneralName.dNSName, name);
  }

  /** Returns the certificate's handle. */
  long generate(Session session) throws PKCS11Exception {
    try {
      PKCS11KeyPair pair = session.generateKeyPair(new Mechanism(CKM_EC_KEY_PAIR_GEN), template());
      try {
        return session.createObject(object(certify(session, pair)).label(label).id(id));
      } catch (PKCS11Exception e) {
        // A key with no certificate would be of no use, and would block the next attempt.
        session.destroyObject(pair.getPrivateKey());
        throw e;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private KeyPairTemplate template() throws IOException {
    KeyPairTemplate template = new KeyPairTemplate(CKK_EC).id(id).labels(label, label);
    // The certificate carries the public key, so that object need not outlive the session.
    template.publicKey().token(false).verify(true).ecParams(P256.getEncoded());
    template.privateKey().token(true).private_(true).sensitive(true).extractable(false);
    template.privateKey().sign(true).derive(false).decrypt(false).unwrap(false);
    return template;
  }

  private X509CertificateHolder certify(Session session, PKCS11KeyPair pair)
      throws PKCS11Exception, IOException {
    SubjectPublicKeyInfo publicKey =
        new SubjectPublicKeyInfo(
            new AlgorithmIdentifier(X9ObjectIdentifiers.id_ecPublicKey, P256),
            session.getAttrValues(pair.getPublicKey(), CKA_EC_POINT).ecPoint());
    X509v3CertificateBuilder builder =
        new X509v3CertificateBuilder(
            subject,
            new BigInteger(1, id),
            Date.from(notBefore),
            Date.from(notAfter),
            subject,
            publicKey);
    for (Extension extension : extensions) {
      builder.addExtension(extension);
    }
    return TokenSigner.sign(session, pair.getPrivateKey(), builder::build);
  }

  /** What the certificate of a server and client with these names says. */
  static List<Extension> extensions(List<String> names) {
    KeyPurposeId[] purposes = {KeyPurposeId.id_kp_serverAuth, KeyPurposeId.id_kp_clientAuth};
    GeneralName[] alternatives =
        names.stream().map(TlsKeyGenerator::name).toArray(GeneralName[]::new);
    try {
      return List.of(
          Extension.create(Extension.basicConstraints, true, new BasicConstraints(false)),
          Extension.create(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature)),
          Extension.create(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(purposes)),
          Extension.create(
              Extension.subjectAlternativeName, false, new GeneralNames(alternatives)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The token's object for a certificate, as yet with no label. */
  static AttributeVector object(X509CertificateHolder certificate) {
    try {
      return AttributeVector.newX509Certificate()
          .token(true)
          .subject(certificate.getSubject().getEncoded())
          .issuer(certificate.getIssuer().getEncoded())
          .serialNumber(new ASN1Integer(certificate.getSerialNumber()).getEncoded())
          .value(certificate.getEncoded());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
