package org.segy.gateway.mcdata.files;

import static org.segy.kms.text.Text.quote;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import org.segy.gateway.policy.BearerToken;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;

/**
 * One file on its way from a peer's storage: from configured hosts only, capped in size and time.
 */
final class Fetch implements Source, AutoCloseable {
  /** The sender's SIP transaction ends after 32 s, and the far peer has yet to answer. */
  private static final Duration WHOLE_FILE = Duration.ofSeconds(20);

  private static final int SILENCE_MILLIS = 5000;
  private static final int MAX_REDIRECTS = 3;
  private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);

  private final Peer peer;
  private final long maxOctets;
  private final long deadline = System.nanoTime() + WHOLE_FILE.toNanos();
  private final HttpURLConnection connection;
  private final Measure measure = new Measure();

  Fetch(Peer peer, String url, long maxOctets, Function<String, SSLContext> tls)
      throws RefusedException {
    this.peer = peer;
    this.maxOctets = maxOctets;
    this.connection = follow(allowed(peer, url), tls);
  }

  /** Refuses a URL that is not under one of the peer's file hosts. */
  static URI allowed(Peer peer, String url) throws RefusedException {
    try {
      URI uri = new URI(url);
      if (peer.data().files().hosts().stream().anyMatch(host -> isUnder(uri, host))) {
        return uri;
      }
    } catch (URISyntaxException e) {
      throw new RefusedException(Refusal.FILE_HOST_REFUSED, "the file's URL is malformed");
    }
    // The rest of a URL can be all that it takes to fetch the file, so it stays out of the log.
    throw new RefusedException(
        Refusal.FILE_HOST_REFUSED,
        "%s is not under the data.files.hosts of %s"
            .formatted(
                quote(url.replaceFirst("(?s)^([^/]*//)(?:[^/]*@)?([^/?#]*).*", "$1$2/...")), peer));
  }

  private static boolean isUnder(URI uri, URI host) {
    // Servers differ in how they decode a path, so none may hold a way to climb out of it.
    return host.getScheme().equalsIgnoreCase(uri.getScheme())
        && host.getHost().equalsIgnoreCase(uri.getHost())
        && port(host) == port(uri)
        && uri.getRawUserInfo() == null
        && uri.getRawPath().startsWith(host.getRawPath())
        && !uri.getPath().matches("(?si).*(/\\.\\.([/;].*)?|\\\\.*|%(2e|2f|5c).*)");
  }

  private static int port(URI uri) {
    int usual = uri.getScheme().equalsIgnoreCase("https") ? 443 : 80;
    return uri.getPort() < 0 ? usual : uri.getPort();
  }

  private HttpURLConnection follow(URI first, Function<String, SSLContext> tls)
      throws RefusedException {
    URI uri = first;
    for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      HttpURLConnection attempt = prepare(uri, tls);
      try {
        int status = attempt.getResponseCode();
        if (status == 200 && attempt.getContentLengthLong() <= maxOctets) {
          return attempt;
        }
        String location = attempt.getHeaderField("Location");
        attempt.disconnect();
        if (status == 200) {
          throw tooLarge();
        } else if (!REDIRECTS.contains(status) || location == null) {
          throw unavailable("answered " + status);
        }
        uri = allowed(peer, uri.resolve(new URI(location)).toString());
      } catch (IOException | URISyntaxException e) {
        attempt.disconnect();
        throw failed(e);
      }
    }
    throw unavailable("redirects more than " + MAX_REDIRECTS + " times");
  }

  private HttpURLConnection prepare(URI uri, Function<String, SSLContext> tls)
      throws RefusedException {
    HttpURLConnection attempt;
    try {
      attempt = (HttpURLConnection) uri.toURL().openConnection(Proxy.NO_PROXY);
    } catch (IOException e) {
      throw failed(e);
    }
    if (attempt instanceof HttpsURLConnection secure) {
      secure.setSSLSocketFactory(tls.apply(peer.name()).getSocketFactory());
    }
    attempt.setInstanceFollowRedirects(false);
    attempt.setConnectTimeout(SILENCE_MILLIS);
    attempt.setReadTimeout(SILENCE_MILLIS);
    attempt.setRequestProperty("Accept", "*/*");
    attempt.setRequestProperty("User-Agent", "segy");
    attempt.setRequestProperty("Connection", "close");
    Optional<Path> token = peer.data().files().tokenFile();
    if (token.isPresent()) {
      attempt.setRequestProperty(
          "Authorization", BearerToken.header(token.get(), this::unavailable));
    }
    // A server that sends its headers an octet at a time never trips the read timeout.
    CompletableFuture.delayedExecutor(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)
        .execute(attempt::disconnect);
    return attempt;
  }

  @Override
  public byte[] read(int count) throws RefusedException {
    byte[] buffer = new byte[count];
    int filled = 0;
    try {
      for (int got = 0; got >= 0 && filled < count; filled += Math.max(got, 0)) {
        got = connection.getInputStream().read(buffer, filled, count - filled);
        if (System.nanoTime() - deadline > 0) {
          throw unavailable("takes more than " + WHOLE_FILE.toSeconds() + " s");
        }
      }
    } catch (IOException e) {
      throw failed(e);
    }
    byte[] octets = Arrays.copyOf(buffer, filled);
    measure.add(octets);
    if (measure.size() > maxOctets) {
      throw tooLarge();
    } else if (filled < count && measure.size() < connection.getContentLengthLong()) {
      throw unavailable("stopped after " + measure.size() + " octets");
    }
    return octets;
  }

  /** What has been read. */
  Measure measure() {
    return measure;
  }

  private RefusedException tooLarge() {
    return new RefusedException(
        Refusal.FILE_TOO_LARGE, "the file is larger than " + maxOctets + " octets");
  }

  /** The JDK's messages can quote the whole URL. */
  private RefusedException failed(Exception cause) {
    return unavailable("failed: " + cause.toString().replaceAll("\\S+://\\S+", "its URL"));
  }

  private RefusedException unavailable(String fault) {
    return new RefusedException(Refusal.FILE_UNAVAILABLE, "the file host of " + peer + " " + fault);
  }

  @Override
  public void close() {
    connection.disconnect();
  }
}
