package org.segy.gateway.selftest;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult.HandshakeStatus;
import javax.net.ssl.TrustManager;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.segy.gateway.policy.PeerTls;

/** Mutual TLS handshakes in memory, under a throw-away key. The first loads some 600 classes. */
final class TlsRehearsal {
  private static final int MOST_FLIGHTS = 32;
  private static final int BUFFER_OCTETS = 1 << 16;

  private TlsRehearsal() {}

  /** Whether each of them finished. */
  static boolean succeeds(int handshakes) {
    try {
      SSLContext context = context();
      boolean finished = true;
      for (int i = 0; i < handshakes; i++) {
        finished &= shakeHands(context.createSSLEngine(), context.createSSLEngine());
      }
      return finished;
    } catch (GeneralSecurityException | IOException | OperatorCreationException e) {
      throw new IllegalStateException("the JDK offers no TLS", e);
    }
  }

  /** It has a key, and trusts that key's certificate by way of an authority. */
  private static SSLContext context()
      throws GeneralSecurityException, IOException, OperatorCreationException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(256);
    KeyPair authority = generator.generateKeyPair();
    KeyPair own = generator.generateKeyPair();
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    X509Certificate[] chain = {certify("CN=rehearsal", own, authority)};
    store.setKeyEntry("own", own.getPrivate(), new char[0], chain);
    KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
    keys.init(store, new char[0]);
    TrustManager trust = PeerTls.pkix(List.of(certify("CN=authority", authority, authority)));
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), new TrustManager[] {trust}, null);
    return context;
  }

  private static X509Certificate certify(String name, KeyPair subject, KeyPair authority)
      throws GeneralSecurityException, IOException, OperatorCreationException {
    return new JcaX509CertificateConverter()
        .getCertificate(
            new JcaX509v3CertificateBuilder(
                    new X500Name("CN=authority"),
                    BigInteger.ONE,
                    Date.from(Instant.EPOCH),
                    Date.from(Instant.parse("9999-01-01T00:00:00Z")),
                    new X500Name(name),
                    subject.getPublic())
                .addExtension(
                    Extension.basicConstraints,
                    true,
                    new BasicConstraints(subject.equals(authority)))
                .build(
                    new JcaContentSignerBuilder("SHA256withECDSA").build(authority.getPrivate())));
  }

  private static boolean shakeHands(SSLEngine client, SSLEngine server) throws IOException {
    client.setUseClientMode(true);
    server.setUseClientMode(false);
    server.setNeedClientAuth(true);
    client.beginHandshake();
    server.beginHandshake();
    ByteBuffer toServer = ByteBuffer.allocate(BUFFER_OCTETS);
    ByteBuffer toClient = ByteBuffer.allocate(BUFFER_OCTETS);
    for (int flight = 0; flight < MOST_FLIGHTS; flight++) {
      advance(client, toClient, toServer);
      advance(server, toServer, toClient);
    }
    return Stream.of(client, server)
        .allMatch(end -> end.getHandshakeStatus() == HandshakeStatus.NOT_HANDSHAKING);
  }

  private static void advance(SSLEngine end, ByteBuffer in, ByteBuffer out) throws IOException {
    end.wrap(ByteBuffer.allocate(0), out);
    end.unwrap(in.flip(), ByteBuffer.allocate(BUFFER_OCTETS));
    in.compact();
    for (Runnable task = end.getDelegatedTask(); task != null; task = end.getDelegatedTask()) {
      task.run();
    }
  }
}
