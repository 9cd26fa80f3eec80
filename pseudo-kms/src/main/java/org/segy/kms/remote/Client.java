package org.segy.kms.remote;

import java.net.ProtocolException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.holder.Generation;
import org.segy.kms.holder.NotServedException;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a link to one key holder: notices when it goes, and takes back only the same root. */
final class Client implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(RemoteKeyHolder.class);
  private static final Duration PROBE_INTERVAL = Duration.ofMillis(250);

  private final RemoteSettings settings;
  private final String kmsUri;
  private final AtomicInteger ids = new AtomicInteger(Frame.GREETING);
  private final ScheduledExecutorService watcher =
      Executors.newSingleThreadScheduledExecutor(Sockets::daemon);
  private volatile Session session;
  private volatile Optional<String> outage = Optional.empty();

  private record Session(Link link, String rootId, List<Generation> generations) {}

  Client(RemoteSettings settings, String kmsUri) throws HsmUnavailableException {
    this.settings = settings;
    this.kmsUri = kmsUri;
    this.session = connect(settings, kmsUri);
    long pause = PROBE_INTERVAL.toMillis();
    var unused = watcher.scheduleWithFixedDelay(this::watch, pause, pause, TimeUnit.MILLISECONDS);
  }

  private static Session connect(RemoteSettings settings, String kmsUri)
      throws HsmUnavailableException {
    Link link = new Link(settings);
    String fault;
    try (Frame greeting = link.connect()) {
      if (greeting.code() == Code.DONE) {
        Session session =
            new Session(link, greeting.text(), Values.list(greeting, Values::generation));
        List<String> uris =
            session.generations().stream()
                .map(each -> each.certificate().domain().uri())
                .distinct()
                .toList();
        if (uris.equals(List.of(kmsUri))) {
          return session;
        }
        fault = "is the KMS " + String.join(", ", uris) + ", but kms.uri is " + kmsUri;
      } else {
        fault = "refuses: " + greeting.text();
      }
    } catch (ProtocolException e) {
      fault = "makes no sense: " + e.getMessage();
    }
    link.close();
    throw new HsmUnavailableException(settings + " " + fault);
  }

  /** Never blocks. */
  Optional<String> outage() {
    return outage.or(() -> session.link().failure());
  }

  List<Generation> generations() throws HsmUnavailableException {
    requireAvailable();
    return session.generations();
  }

  Frame request(Code code) {
    return new Frame(code, ids.updateAndGet(id -> id % Integer.MAX_VALUE + 1));
  }

  /** Sends a request that may be refused for any reason, and erases it. */
  <T> T ask(Frame request, Values.Decoder<T> result)
      throws HsmUnavailableException, NotServedException, MikeySakkeException {
    try (request) {
      requireAvailable();
      if (!request.fits()) {
        throw new MikeySakkeException(Defect.OVERSIZED, "the key holder takes at most 1 MiB");
      }
      return exchange(request, result);
    }
  }

  /** Sends a request that only an outage should stop. */
  <T> T demand(Frame request, Values.Decoder<T> result) throws HsmUnavailableException {
    try {
      return ask(request, result);
    } catch (NotServedException | MikeySakkeException e) {
      throw unexpected(e);
    }
  }

  HsmUnavailableException unexpected(Exception refusal) {
    return new HsmUnavailableException(settings + " refuses: " + refusal.getMessage());
  }

  private <T> T exchange(Frame request, Values.Decoder<T> result)
      throws HsmUnavailableException, NotServedException, MikeySakkeException {
    Link link = session.link();
    try (Frame answer = link.call(request)) {
      return switch (answer.code()) {
        case DONE -> result.take(answer);
        case UNAVAILABLE -> throw new HsmUnavailableException(answer.text());
        case NOT_SERVED -> throw new NotServedException(answer.text());
        case DEFECT -> throw new MikeySakkeException(answer.constant(Defect.class), answer.text());
        default -> throw new ProtocolException(answer.code() + " is not an answer");
      };
    } catch (ProtocolException e) {
      link.lose(e);
      throw unexpected(e);
    }
  }

  private void requireAvailable() throws HsmUnavailableException {
    Optional<String> cause = outage();
    if (cause.isPresent()) {
      throw new HsmUnavailableException(cause.get());
    }
  }

  private void watch() {
    try {
      if (session.link().failure().isPresent()) {
        reconnect();
      }
      exchange(request(Code.STATUS), Frame::number);
      announce(Optional.empty());
    } catch (HsmUnavailableException
        | NotServedException
        | MikeySakkeException
        | RuntimeException e) {
      // An exception that escaped would end the schedule, and with it all recovery.
      announce(Optional.of(String.valueOf(e.getMessage())));
    }
  }

  private void reconnect() throws HsmUnavailableException {
    Session next = connect(settings, kmsUri);
    if (!next.rootId().equals(session.rootId())) {
      next.link().close();
      throw new HsmUnavailableException(
          settings + " now has a different root; bring back the token that was in use");
    }
    session = next;
    if (watcher.isShutdown()) {
      next.link().close();
    }
  }

  private void announce(Optional<String> now) {
    if (!now.equals(outage) && !watcher.isShutdown()) {
      outage = now;
      now.ifPresentOrElse(
          cause -> log.error("Out of service: {}", cause),
          () -> log.info("Back in service: {}", settings));
    }
  }

  @Override
  public void close() {
    watcher.shutdown();
    session.link().close();
  }
}
