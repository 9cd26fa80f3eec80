package org.segy.hsm.testing;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKA_NEVER_EXTRACTABLE;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKA_VALUE;

import io.vertx.core.Vertx;
import io.vertx.core.http.ClientAuth;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.JdkSSLEngineOptions;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.TrustOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.TlsKey;
import org.segy.hsm.Token;
import org.xipki.pkcs11.wrapper.AttributeVector;

class TlsKeyTest {
  private static final List<String> NAMES = List.of("localhost", "127.0.0.1", "sip:gw.example");
  private static final int LIMIT_MILLIS = 30_000;

  @ParameterizedTest
  @EnumSource
  void authenticatesServersAndClientsAfterReopening(TestToken.Kind kind) throws Exception {
    try (TestToken test = kind.create().withRoot()) {
      X509Certificate certificate;
      try (Token token = test.open()) {
        assertThat(TlsKey.exists(token, "tls")).isFalse();
        certificate = generate(token).certificateChain().get(0);
      }
      certificate.verify(certificate.getPublicKey());
      assertThat(certificate.getSubjectAlternativeNames())
          .containsExactly(
              List.of(2, "localhost"), List.of(7, "127.0.0.1"), List.of(6, "sip:gw.example"));
      try (Token token = test.open()) {
        TlsKey key = TlsKey.load(token, "tls");
        assertThat(key.certificateChain()).containsExactly(certificate);
        assertThat(handshake(context(key), "TLSv1.3")).isEqualTo(certificate);
        assertThat(handshake(context(key), "TLSv1.2")).isEqualTo(certificate);
      }
    }
  }

  @Test
  void oneContextFailsDuringAnOutageAndWorksAfterIt() throws Exception {
    try (TestToken test = TestToken.faulty();
        Token token = test.open()) {
      TlsKey key = generate(token);
      SSLContext context = context(key);
      assertThat(handshake(context, "TLSv1.3")).isEqualTo(key.certificateChain().get(0));

      test.faults().vanish();
      assertThatThrownBy(() -> handshake(context, "TLSv1.3")).isInstanceOf(IOException.class);
      assertThat(token.isAvailable()).isFalse();

      test.faults().heal();
      await().until(token::isAvailable);
      assertThat(handshake(context, "TLSv1.3")).isEqualTo(key.certificateChain().get(0));
      assertThat(handshake(context, "TLSv1.2")).isEqualTo(key.certificateChain().get(0));
    }
  }

  @Test
  void vertxServesMutualTlsAcrossAnOutageWithNoNewOptions() throws Exception {
    Vertx vertx = Vertx.vertx();
    try (TestToken test = TestToken.faulty();
        Token token = test.open()) {
      TlsKey key = generate(token);
      HttpServerOptions options =
          new HttpServerOptions()
              .setSsl(true)
              .setClientAuth(ClientAuth.REQUIRED)
              .setSslEngineOptions(new JdkSSLEngineOptions().setUseWorkerThread(true))
              .setKeyCertOptions(KeyCertOptions.wrap(key.keyManager()))
              .setTrustOptions(TrustOptions.wrap(trust(key)));
      HttpServer server = vertx.createHttpServer(options).requestHandler(r -> r.response().end());
      int port = server.listen(0, "127.0.0.1").await().actualPort();
      assertThat(statusLine(key, port)).isEqualTo("HTTP/1.1 200 OK");

      test.faults().vanish();
      assertThatThrownBy(() -> statusLine(key, port)).isInstanceOf(IOException.class);
      test.faults().heal();
      await().until(token::isAvailable);
      assertThat(statusLine(key, port)).isEqualTo("HTTP/1.1 200 OK");
    } finally {
      vertx.close().await();
    }
  }

  /** With a context of its own, so that no session is resumed. */
  private static String statusLine(TlsKey key, int port) throws Exception {
    try (Socket socket =
        context(key).getSocketFactory().createSocket(InetAddress.getLoopbackAddress(), port)) {
      socket.setSoTimeout(LIMIT_MILLIS);
      String request = "GET / HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(US_ASCII));
      String response = new String(socket.getInputStream().readAllBytes(), US_ASCII);
      return response.lines().findFirst().orElse("");
    }
  }

  @Test
  void aTokenThatLosesItsTlsKeyLeavesService() throws Exception {
    try (TestToken test = TestToken.faulty();
        Token token = test.open()) {
      generate(token);
      test.faults().hideObjects();
      await().until(() -> token.outage().orElse("").contains("no longer shows the TLS key"));
    }
  }

  @Test
  void theKeyStaysOnTheTokenAndIsNeverReplaced() throws Exception {
    try (TestToken test = TestToken.softHsm();
        Token token = test.open()) {
      assertThatThrownBy(() -> TlsKey.load(token, "tls")).hasMessageContaining("holds no TLS key");
      assertThat(generate(token).keyManager().getPrivateKey("tls").getEncoded()).isNull();
      assertThatThrownBy(() -> generate(token)).hasMessageContaining("already holds a TLS key");
      AttributeVector seen =
          test.tamper(
              session ->
                  session.getAttrValues(
                      session.findObjectsSingle(AttributeVector.newPrivateKey(), 1)[0],
                      CKA_VALUE,
                      CKA_NEVER_EXTRACTABLE));
      assertThat(seen.value()).isNull();
      assertThat(seen.neverExtractable()).isTrue();
    }
  }

  @Test
  void refusesNamesThatACertificateCannotHold() throws Exception {
    try (TestToken test = TestToken.softHsm();
        Token token = test.open()) {
      for (List<String> names : List.of(List.<String>of(), List.of("g\u00fc.example"))) {
        assertThatThrownBy(() -> TlsKey.generate(token, "tls", names, Instant.EPOCH, Instant.now()))
            .isInstanceOf(IllegalArgumentException.class);
      }
      assertThat(TlsKey.exists(token, "tls")).isFalse();
    }
  }

  private static TlsKey generate(Token token) throws HsmUnavailableException {
    Instant start = Instant.now().minus(Duration.ofHours(1));
    return TlsKey.generate(token, "tls", NAMES, start, start.plus(Duration.ofDays(1)));
  }

  private static TrustManagerFactory trust(TlsKey key) throws Exception {
    KeyStore anchors = KeyStore.getInstance("PKCS12");
    anchors.load(null, null);
    anchors.setCertificateEntry("self", key.certificateChain().get(0));
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(anchors);
    return trust;
  }

  private static SSLContext context(TlsKey key) throws Exception {
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(new KeyManager[] {key.keyManager()}, trust(key).getTrustManagers(), null);
    return context;
  }

  /** A full mutual handshake on loopback. Returns the client's certificate as the server saw it. */
  private static Object handshake(SSLContext context, String protocol) throws Exception {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (SSLServerSocket server =
            (SSLServerSocket) context.getServerSocketFactory().createServerSocket(0, 1, loopback);
        SSLSocket client =
            (SSLSocket) context.getSocketFactory().createSocket(loopback, server.getLocalPort())) {
      server.setNeedClientAuth(true);
      FutureTask<Object> accepted = new FutureTask<>(() -> accept(server));
      new Thread(accepted).start();
      SSLParameters parameters = client.getSSLParameters();
      parameters.setProtocols(new String[] {protocol});
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      client.setSSLParameters(parameters);
      client.setSoTimeout(LIMIT_MILLIS);
      assertThat(client.getInputStream().read()).isEqualTo(1);
      client.getOutputStream().write(1);
      client.shutdownOutput();
      return accepted.get(LIMIT_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  private static Object accept(SSLServerSocket server) throws IOException {
    try (SSLSocket socket = (SSLSocket) server.accept()) {
      socket.setSoTimeout(LIMIT_MILLIS);
      socket.getOutputStream().write(1);
      assertThat(socket.getInputStream().read()).isEqualTo(1);
      return socket.getSession().getPeerCertificates()[0];
    }
  }
}
