package org.segy.gateway.kms;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.segy.kms.text.Text.quote;

import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLContext;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.kms.holder.ClientKeys;
import org.segy.kms.protocol.Envelope;
import org.segy.kms.protocol.Heading;
import org.segy.kms.protocol.ResponseReader;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;

/** Asks a partner's KMS for its certificates. What it returns is trusted by nobody yet. */
public final class KmsFetcher {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final HttpClient http;
  private final Account account;
  private final Clock clock;
  private final Duration clockWindow;

  /**
   * How the gateway is known at a KMS.
   *
   * @param server such as {@code https://kms.fire.example}
   * @param kmsUri the name of its domain, which a request with a body needs, as it does the user
   * @param keys on loan; with them, requests are signed and responses must be
   */
  public record Account(
      URI server,
      Optional<String> kmsUri,
      Optional<String> user,
      Optional<Secret> accessToken,
      Optional<ClientKeys> keys) {}

  public KmsFetcher(SSLContext tls, Account account, Clock clock, Duration clockWindow) {
    this.http =
        HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).sslContext(tls).build();
    this.account = account;
    this.clock = clock;
    this.clockWindow = clockWindow;
  }

  /** Posts one operation, such as {@code init}, and checks the response. It follows no redirect. */
  public ResponseReader ask(String operation) throws RefusedException {
    String base = account.server().toString().replaceFirst("(" + Heading.BASE_PATH + ")?/*$", "");
    String url = base + Heading.BASE_PATH + "/" + operation;
    Optional<Heading> request =
        account
            .user()
            .flatMap(
                user -> account.kmsUri().map(kms -> new Heading(user, kms, clock.instant(), url)));
    try (Resources secrets = new Resources()) {
      Optional<Envelope.SigningKey> key =
          account
              .keys()
              .map(
                  keys ->
                      new Envelope.SigningKey(
                          keys.integrityKeyId(), secrets.add(keys.signingKey())));
      Envelope envelope =
          post(url, request.map(heading -> heading.toRequest(key)).orElse(new byte[0]));
      if (key.isPresent()) {
        envelope.verify(key.get().key());
        requireAnswerTo(request.orElseThrow(), Heading.of(envelope));
      }
      return new ResponseReader(envelope);
    } catch (MikeySakkeException e) {
      throw new RefusedException(
          e.defect() == Defect.BAD_SIGNATURE ? Refusal.BAD_XML_SIGNATURE : Refusal.KMS_FAILED,
          url + ": " + e.getMessage());
    }
  }

  /** An old response that was played back could hide a revocation. */
  private void requireAnswerTo(Heading request, Heading response) throws RefusedException {
    if (!response.userUri().equals(request.userUri()) || !response.url().equals(request.url())) {
      throw new RefusedException(
          Refusal.REPLAYED,
          request.url() + " answered another request, to " + quote(response.url()));
    } else if (Duration.between(response.time(), clock.instant()).abs().compareTo(clockWindow)
        > 0) {
      throw new RefusedException(
          Refusal.REPLAYED,
          request.url() + " gave a response dated " + response.time() + "; check both clocks");
    }
  }

  private Envelope post(String url, byte[] body) throws RefusedException, MikeySakkeException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url))
            .header("Content-Type", "application/xml")
            .POST(HttpRequest.BodyPublishers.ofByteArray(body));
    account
        .accessToken()
        .ifPresent(
            token ->
                request.header(
                    "Authorization",
                    "Bearer " + token.expose(octets -> new String(octets, US_ASCII))));
    Answer answer = exchange(url, request.build());
    boolean succeeded = answer.status() / 100 == 2;
    try {
      Envelope envelope = Envelope.read(answer.body().getBytes(), Heading.RESPONSE);
      Optional<String> error = new ResponseReader(envelope).error();
      if (error.isPresent()) {
        throw failed(url, "answered with the error " + error.get());
      } else if (succeeded) {
        return envelope;
      }
    } catch (MikeySakkeException e) {
      if (succeeded) {
        throw e;
      }
    }
    throw failed(url, "answered with the status " + answer.status());
  }

  private record Answer(int status, Buffer body) {}

  // The client's own timeout ends with the headers, so the deadline is on the whole instead.
  private Answer exchange(String url, HttpRequest request) throws RefusedException {
    try {
      return http.sendAsync(request, HttpResponse.BodyHandlers.ofInputStream())
          .thenApplyAsync(KmsFetcher::read)
          .get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      throw failed(url, "cannot be reached: " + e.getCause());
    } catch (TimeoutException e) {
      throw failed(url, "did not answer within " + PATIENCE.toSeconds() + " s");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw failed(url, "was not waited for");
    }
  }

  /** One octet past the limit is enough for the parser to refuse it. */
  private static Answer read(HttpResponse<InputStream> response) {
    try (InputStream body = response.body()) {
      return new Answer(response.statusCode(), Buffer.buffer(body.readNBytes(Xml.MAX_OCTETS + 1)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static RefusedException failed(String url, String detail) {
    return new RefusedException(Refusal.KMS_FAILED, url + " " + detail);
  }
}
