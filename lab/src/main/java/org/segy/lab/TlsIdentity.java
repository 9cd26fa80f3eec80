package org.segy.lab;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Date;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.jspecify.annotations.Nullable;

/** A simulated server's TLS key and certificate, in memory. */
public record TlsIdentity(KeyPair keys, X509Certificate certificate) {
  private static final Duration DAY = Duration.ofDays(1);

  public static TlsIdentity selfSigned(String dnsName) {
    return make(dnsName, null, Instant.now().plus(DAY));
  }

  /** Acts as the certificate authority for another server. */
  public TlsIdentity issue(String dnsName, Instant until) {
    return make(dnsName, this, until);
  }

  public String pem() {
    try {
      return pem("CERTIFICATE", certificate.getEncoded());
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  /** For outside programs such as curl. */
  public String privateKeyPem() {
    return pem("PRIVATE KEY", keys.getPrivate().getEncoded());
  }

  /** Presents this identity, and trusts only the certificates in a PEM file. */
  public SSLContext context(Path trusted) throws IOException {
    return contextOf(this, trusted);
  }

  static SSLContext contextOf(@Nullable TlsIdentity identity, Path trusted) throws IOException {
    try (InputStream in = Files.newInputStream(trusted)) {
      KeyStore own = emptyStore();
      if (identity != null) {
        own.setKeyEntry(
            "own",
            identity.keys.getPrivate(),
            new char[0],
            new X509Certificate[] {identity.certificate});
      }
      KeyManagerFactory key = KeyManagerFactory.getInstance("SunX509");
      key.init(own, new char[0]);
      KeyStore theirs = emptyStore();
      for (var certificate : CertificateFactory.getInstance("X.509").generateCertificates(in)) {
        theirs.setCertificateEntry("trusted" + theirs.size(), certificate);
      }
      TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
      trust.init(theirs);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(key.getKeyManagers(), trust.getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IOException(trusted + ": " + e.getMessage(), e);
    }
  }

  private static TlsIdentity make(String dnsName, @Nullable TlsIdentity issuer, Instant until) {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
      generator.initialize(256);
      KeyPair keys = generator.generateKeyPair();
      X500Name subject = new X500Name("CN=" + dnsName);
      var unsigned =
          new JcaX509v3CertificateBuilder(
                  issuer == null
                      ? subject
                      : new X500Name(issuer.certificate.getSubjectX500Principal().getName()),
                  BigInteger.valueOf(System.nanoTime()).abs(),
                  Date.from(until.minus(DAY.multipliedBy(2))),
                  Date.from(until),
                  subject,
                  keys.getPublic())
              .addExtension(Extension.basicConstraints, true, new BasicConstraints(issuer == null))
              .addExtension(
                  Extension.subjectAlternativeName,
                  false,
                  new GeneralNames(new GeneralName(GeneralName.dNSName, dnsName)));
      var signer =
          new JcaContentSignerBuilder("SHA256withECDSA")
              .build((issuer == null ? keys : issuer.keys).getPrivate());
      return new TlsIdentity(
          keys, new JcaX509CertificateConverter().getCertificate(unsigned.build(signer)));
    } catch (GeneralSecurityException | OperatorCreationException | IOException e) {
      throw new IllegalStateException(e);
    }
  }

  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    return store;
  }

  private static String pem(String type, byte[] der) {
    String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
    return "-----BEGIN %s-----\n%s\n-----END %s-----\n".formatted(type, body, type);
  }
}
