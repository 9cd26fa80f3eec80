package org.segy.hsm.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import javax.security.auth.x500.X500Principal;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.segy.hsm.RootKind;
import org.segy.hsm.TlsCeremony;
import org.segy.hsm.TlsKey;
import org.segy.hsm.Token;
import org.segy.testing.Programs;
import org.xipki.pkcs11.wrapper.AttributeVector;

class CeremonyTest {
  @TempDir Path files;

  @ParameterizedTest
  @EnumSource(TestToken.Kind.class)
  void aRootIsUnwrappedNeverReplacedAndDestroyed(TestToken.Kind kind) throws Exception {
    byte[] root = new byte[32];
    new Random(3).nextBytes(root);
    Mac expected = Mac.getInstance("HmacSHA256");
    expected.init(new SecretKeySpec(root, "HmacSHA256"));
    try (TestToken test = kind.create()) {
      try (Token token = Token.open(test.settings().withDeadline(Duration.ofMinutes(2)))) {
        token.loadRoot(root, RootKind.GENERIC_SECRET);
        assertThatThrownBy(() -> token.loadRoot(new byte[32], RootKind.GENERIC_SECRET))
            .hasMessageContaining("never replaced");
      }
      long[] keys =
          test.tamper(session -> session.findAllObjectsSingle(AttributeVector.newSecretKey()));
      long[] transportKeys =
          test.tamper(session -> session.findAllObjectsSingle(AttributeVector.newPrivateKey()));
      assertThat(keys).hasSize(1);
      assertThat(transportKeys).isEmpty();

      // A token is used only if its root is sensitive and non-extractable.
      try (Token token = test.open()) {
        assertThat(token.hmac(new byte[] {1})).isEqualTo(expected.doFinal(new byte[] {1}));
      }
      try (Token token = test.open()) {
        assertThat(token.destroyRoot()).isTrue();
        assertThat(token.hasRoot()).isFalse();
        assertThat(token.destroyRoot()).isFalse();
      }
    }
  }

  @ParameterizedTest
  @EnumSource(TestToken.Kind.class)
  void openSslCertifiesARequestAndTheChainGoesOnTheToken(TestToken.Kind kind) throws Exception {
    List<String> names = List.of("segy.example", "192.0.2.1");
    Instant now = Instant.now();
    try (TestToken test = kind.create()) {
      List<X509Certificate> chain;
      try (Token token = test.open()) {
        TlsKey.generate(token, "tls", names, now, now.plusSeconds(60));
        TlsCeremony ceremony = new TlsCeremony(token, "tls");
        Files.write(
            files.resolve("request"),
            ceremony
                .request(Optional.of(new X500Principal("CN=segy,O=Agency")), names)
                .getEncoded());
        X509Certificate authority =
            openSsl(
                "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ca.key -subj /CN=CA",
                "ca.pem");
        X509Certificate own =
            openSsl(
                "x509 -req -inform DER -in request -CA ca.pem -CAkey ca.key -copy_extensions copy",
                "own.pem");
        assertThat(own.getSubjectAlternativeNames())
            .containsExactly(List.of(2, "segy.example"), List.of(7, "192.0.2.1"));
        X509Certificate stray = openSsl("req -x509 -key ca.key -subj /CN=Stray", "stray.pem");

        Instant later = Instant.now().plusSeconds(1);
        assertThatThrownBy(() -> ceremony.install(List.of(authority), later))
            .hasMessageContaining("no certificate is for the key");
        assertThatThrownBy(() -> ceremony.install(List.of(own, stray), later))
            .hasMessageContaining("CN=Stray");
        assertThatThrownBy(() -> ceremony.install(List.of(own), now.plus(Duration.ofDays(99))))
            .hasMessageContaining("valid only");
        chain = List.of(own, authority);
        ceremony.install(List.of(authority, own), later);
        ceremony.install(chain, later);
      }
      try (Token token = test.open()) {
        assertThat(TlsKey.load(token, "tls").certificateChain()).isEqualTo(chain);
      }
      try (Token token = test.open()) {
        assertThat(new TlsCeremony(token, "tls").destroy()).isTrue();
        assertThat(TlsKey.exists(token, "tls")).isFalse();
      }
      long[] left =
          test.tamper(
              session -> session.findAllObjectsSingle(AttributeVector.newX509Certificate()));
      assertThat(left).as("the authority's").hasSize(1);
    }
  }

  private X509Certificate openSsl(String arguments, String output) throws Exception {
    String[] command = ("openssl " + arguments + " -out " + output).split(" ", -1);
    Programs.run(new ProcessBuilder(command).directory(files.toFile()), "").outIfSucceeded();
    try (InputStream in = Files.newInputStream(files.resolve(output))) {
      return (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(in);
    }
  }
}
