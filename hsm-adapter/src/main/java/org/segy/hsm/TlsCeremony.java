package org.segy.hsm;

import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKA_ID;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKA_VALUE;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateHolder;
import org.bouncycastle.pkcs.PKCS10CertificationRequest;
import org.bouncycastle.pkcs.PKCS10CertificationRequestBuilder;
import org.xipki.pkcs11.wrapper.AttributeVector;
import org.xipki.pkcs11.wrapper.PKCS11Exception;
import org.xipki.pkcs11.wrapper.Session;

/** Gets a TLS key certified by an authority, and in the end destroys it. */
public final class TlsCeremony {
  private final Token token;
  private final String label;

  public TlsCeremony(Token token, String label) {
    this.token = token;
    this.label = label;
  }

  /**
   * A PKCS#10 request for servers and clients, signed on the token.
   *
   * @param subject by default that of the present certificate
   * @throws IllegalArgumentException if a name cannot be in a certificate
   */
  public PKCS10CertificationRequest request(Optional<X500Principal> subject, List<String> names)
      throws HsmUnavailableException {
    Extensions extensions =
        new Extensions(TlsKeyGenerator.extensions(names).toArray(Extension[]::new));
    return token
        .supervisor()
        .call(
            (connection, session) -> {
              long key = privateKey(session);
              X509CertificateHolder present = certificate(session);
              X500Name name =
                  subject
                      .map(given -> X500Name.getInstance(given.getEncoded()))
                      .orElse(present.getSubject());
              return TokenSigner.sign(
                  session,
                  key,
                  new PKCS10CertificationRequestBuilder(name, present.getSubjectPublicKeyInfo())
                          .addAttribute(
                              PKCSObjectIdentifiers.pkcs_9_at_extensionRequest, extensions)
                      ::build);
            });
  }

  /**
   * Puts a certificate and its issuers in place of the key's present ones.
   *
   * @param certificates in any order
   * @return the chain, from the key's own certificate up
   * @throws CertificateException unless they are one chain for this key that is valid now
   */
  public List<X509Certificate> install(List<X509Certificate> certificates, Instant now)
      throws HsmUnavailableException, CertificateException {
    SubjectPublicKeyInfo key =
        token
            .supervisor()
            .call((connection, session) -> certificate(session).getSubjectPublicKeyInfo());
    List<X509Certificate> chain = chain(key, certificates, now);
    List<X509CertificateHolder> encoded = new ArrayList<>();
    for (X509Certificate certificate : chain) {
      encoded.add(new JcaX509CertificateHolder(certificate));
    }
    token.write((connection, session) -> replace(session, encoded));
    return chain;
  }

  /** Destroys the key and its own certificate. Returns false if there was no such key. */
  public boolean destroy() throws HsmUnavailableException {
    return TlsKey.exists(token, label)
        && token.write(
            (connection, session) -> {
              byte[] id = keyId(session);
              Token.destroyAll(session, AttributeVector.newPrivateKey().label(label));
              Token.destroyAll(session, certificates(id));
              return true;
            });
  }

  private List<X509Certificate> chain(
      SubjectPublicKeyInfo key, List<X509Certificate> given, Instant now)
      throws CertificateException {
    List<X509Certificate> rest = new ArrayList<>(given.stream().distinct().toList());
    List<X509Certificate> chain = new ArrayList<>();
    Predicate<X509Certificate> fits =
        each -> SubjectPublicKeyInfo.getInstance(each.getPublicKey().getEncoded()).equals(key);
    for (Optional<X509Certificate> found = rest.stream().filter(fits).findFirst();
        found.isPresent();
        found =
            rest.stream().filter(each -> issued(each, chain.get(chain.size() - 1))).findFirst()) {
      requireValid(found.get(), now);
      rest.remove(found.get());
      chain.add(found.get());
    }
    if (chain.isEmpty()) {
      throw new CertificateException("no certificate is for the key \"" + label + "\" on " + token);
    } else if (!rest.isEmpty()) {
      throw new CertificateException(
          "\"" + rest.get(0).getSubjectX500Principal() + "\" is not in the key's chain of issuers");
    }
    return chain;
  }

  private static void requireValid(X509Certificate certificate, Instant now)
      throws CertificateException {
    Instant from = certificate.getNotBefore().toInstant();
    Instant to = certificate.getNotAfter().toInstant();
    if (now.isBefore(from) || now.isAfter(to)) {
      throw new CertificateException(
          "\"%s\" is valid only from %s until %s"
              .formatted(certificate.getSubjectX500Principal(), from, to));
    }
  }

  private static boolean issued(X509Certificate issuer, X509Certificate subject) {
    try {
      subject.verify(issuer.getPublicKey());
      return subject.getIssuerX500Principal().equals(issuer.getSubjectX500Principal());
    } catch (GeneralSecurityException e) {
      return false;
    }
  }

  private boolean replace(Session session, List<X509CertificateHolder> chain)
      throws PKCS11Exception, HsmUnavailableException {
    // SunPKCS11 finds an issuer by its name, so keys share them and there is one for each name.
    for (X509CertificateHolder issuer : chain.subList(1, chain.size())) {
      AttributeVector object = TlsKeyGenerator.object(issuer);
      supersede(session, AttributeVector.newX509Certificate().subject(object.subject()), object);
    }
    byte[] id = keyId(session);
    long own = supersede(session, certificates(id), TlsKeyGenerator.object(chain.get(0)).id(id));
    session.setAttributeValues(own, new AttributeVector().label(label));
    return true;
  }

  // The new certificate goes on before the old come off, so a key is never without one. NSS takes
  // no certificate twice, and lets no two subjects share a label.
  private static long supersede(Session session, AttributeVector old, AttributeVector certificate)
      throws PKCS11Exception {
    List<Long> stale = new ArrayList<>();
    List<Long> same = new ArrayList<>();
    for (long each : session.findAllObjectsSingle(old)) {
      byte[] value = session.getAttrValues(each, CKA_VALUE).value();
      (Arrays.equals(value, certificate.value()) ? same : stale).add(each);
    }
    long handle =
        same.isEmpty()
            ? session.createObject(certificate.label("segy-" + UUID.randomUUID()))
            : same.get(0);
    for (long each : stale) {
      session.destroyObject(each);
    }
    return handle;
  }

  private long privateKey(Session session) throws PKCS11Exception, HsmUnavailableException {
    return one(session, AttributeVector.newPrivateKey().label(label));
  }

  private byte[] keyId(Session session) throws PKCS11Exception, HsmUnavailableException {
    return session.getAttrValues(privateKey(session), CKA_ID).id();
  }

  private X509CertificateHolder certificate(Session session)
      throws PKCS11Exception, HsmUnavailableException {
    long handle = one(session, certificates(keyId(session)));
    try {
      return new X509CertificateHolder(session.getAttrValues(handle, CKA_VALUE).value());
    } catch (IOException e) {
      throw new HsmUnavailableException(
          "the certificate \"" + label + "\" on " + token + " is unreadable");
    }
  }

  private long one(Session session, AttributeVector template)
      throws PKCS11Exception, HsmUnavailableException {
    long[] found = session.findObjectsSingle(template, 1);
    if (found.length == 0) {
      throw new HsmUnavailableException(
          "%s holds no TLS key \"%s\" with a certificate; run `segy tls generate`"
              .formatted(token, label));
    }
    return found[0];
  }

  private static AttributeVector certificates(byte[] id) {
    return AttributeVector.newX509Certificate().id(id);
  }
}
