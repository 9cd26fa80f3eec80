package org.segy.gateway.kms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.holder.ClientKeys;
import org.segy.kms.holder.Provisioner;
import org.segy.kms.protocol.Heading;
import org.segy.kms.protocol.ResponseReader;
import org.segy.kms.protocol.ResponseWriter;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.testing.Outside;
import org.segy.testing.TestClock;

/** The client against a KMS on loopback that answers as it is told to. */
class KmsFetcherTest {
  private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");
  private static final String USER = "sip:segy@agency.example";
  private static final Secret KEY = Secret.copyOf(new byte[32]);
  private static final ClientKeys KEYS = new ClientKeys(USER, new KeyId(1), KEY, new KeyId(2), KEY);

  private final AtomicInteger requests = new AtomicInteger();
  private HttpServer kms;
  private String base;
  private volatile int status = 200;
  private volatile byte[] body;

  @BeforeEach
  void listen() throws IOException {
    kms = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    base = "http://127.0.0.1:" + kms.getAddress().getPort();
    kms.createContext(
        "/",
        exchange -> {
          try (exchange) {
            requests.incrementAndGet();
            exchange.getResponseHeaders().add("Location", base + "/elsewhere");
            exchange.sendResponseHeaders(status, body.length);
            exchange.getResponseBody().write(body);
          }
        });
    kms.start();
  }

  @AfterEach
  void stop() {
    kms.stop(0);
  }

  @Test
  void streamwidesResponseIsReadButNotWhereASignatureIsDue() throws Exception {
    body = Files.readAllBytes(Outside.file("vectors/streamwide-kms-init-response.xml"));

    assertThat(ask(Optional.empty()).certificates()).isEqualTo(CertificateXml.read(body));
    assertRefused(Refusal.BAD_XML_SIGNATURE, "is not signed");
  }

  @Test
  void aSignedResponseMustBeUnderOurKeyRecentAndForThisRequest() throws Exception {
    body = response("init", NOW, KEYS.signingKey());
    assertThat(ask(Optional.of(KEYS)).certificates()).isEmpty();

    body = response("init", NOW, KEY);
    assertRefused(Refusal.BAD_XML_SIGNATURE, "does not verify");
    body = response("init", NOW.minusSeconds(301), KEYS.signingKey());
    assertRefused(Refusal.REPLAYED, "check both clocks");
    body = response("certcache", NOW, KEYS.signingKey());
    assertRefused(Refusal.REPLAYED, "answered another request");
  }

  @Test
  void proseARedirectAndAnEndlessBodyAreFailures() {
    body = "Forbidden".getBytes(UTF_8);
    assertRefused(Refusal.KMS_FAILED, "bad XML");
    status = 307;
    assertRefused(Refusal.KMS_FAILED, "the status 307");
    assertThat(requests).hasValue(2);

    status = 200;
    body = new byte[Xml.MAX_OCTETS + 1];
    assertRefused(Refusal.KMS_FAILED, "larger than 16 MiB");
  }

  private byte[] response(String operation, Instant time, Secret key) {
    Heading heading =
        new Heading(USER, "kms.example", time, base + Heading.BASE_PATH + "/" + operation);
    return new ResponseWriter(
            heading, Optional.of(new Provisioner.Credential(1, key, Optional.empty())))
        .certificates(List.of(), OptionalInt.empty());
  }

  private ResponseReader ask(Optional<ClientKeys> keys) throws Exception {
    var account =
        new KmsFetcher.Account(
            URI.create(base),
            Optional.of("kms.example"),
            Optional.of(USER),
            Optional.empty(),
            keys);
    return new KmsFetcher(
            SSLContext.getDefault(), account, new TestClock(NOW), Duration.ofMinutes(5))
        .ask("init");
  }

  private void assertRefused(Refusal reason, String cause) {
    assertThatThrownBy(() -> ask(Optional.of(KEYS)))
        .hasMessageContaining(cause)
        .isInstanceOfSatisfying(
            RefusedException.class, e -> assertThat(e.reason()).isEqualTo(reason));
  }
}
