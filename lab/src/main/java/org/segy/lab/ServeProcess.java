package org.segy.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code segy serve} or {@code segy key-holder} in a process of its own. */
public final class ServeProcess implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Pattern READY =
      Pattern.compile("(Gateway|KeyHolderService)(: |\",\"message\":\")ready");
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final DevGateway gateway;
  private final Path log;
  private final Process process;
  private final Thread killAtExit;

  private ServeProcess(DevGateway gateway, String command, Path config) throws IOException {
    this.gateway = gateway;
    this.log = Files.createTempFile(gateway.directory(), "serve", ".log");
    ProcessBuilder serve = gateway.process(command, "--config", config.toString());
    this.process = serve.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    this.killAtExit = new Thread(process::destroyForcibly);
    Runtime.getRuntime().addShutdownHook(killAtExit);
  }

  static ServeProcess start(DevGateway gateway, String command, Path config)
      throws IOException, InterruptedException {
    ServeProcess serve = new ServeProcess(gateway, command, config);
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!READY.matcher(serve.log()).find()) {
      if (serve.process.waitFor(50, TimeUnit.MILLISECONDS) || System.nanoTime() - deadline > 0) {
        serve.close();
        throw new IOException("segy " + command + " did not start:\n" + serve.log());
      }
    }
    return serve;
  }

  public long pid() {
    return process.pid();
  }

  /** All that it has printed. */
  public String log() {
    try {
      return new String(Files.readAllBytes(log), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The port of a listener, {@code HTTPS} or {@code metrics}. */
  public int port(String listener) {
    Matcher line = Pattern.compile(listener + " on \\S+ port (\\d+)").matcher(log());
    if (!line.find()) {
      throw new IllegalStateException("there is no " + listener + " listener:\n" + log());
    }
    return Integer.parseInt(line.group(1));
  }

  public ApiClient client(TlsIdentity identity) throws IOException {
    return new ApiClient(port("HTTPS"), identity.context(gateway.tlsCertificate()));
  }

  public ApiClient clientWithoutCertificate() throws IOException {
    return new ApiClient(port("HTTPS"), TlsIdentity.contextOf(null, gateway.tlsCertificate()));
  }

  /** Fetches a path from the monitoring listener. */
  public HttpResponse<String> monitor(String path) throws IOException, InterruptedException {
    URI uri = URI.create("http://127.0.0.1:" + port("metrics") + path);
    return HTTP.send(
        HttpRequest.newBuilder(uri).timeout(PATIENCE).build(),
        HttpResponse.BodyHandlers.ofString());
  }

  /** The sum of a metric's series that have all the labels, each written as {@code peer="fire"}. */
  public double metric(String name, String... labels) throws IOException, InterruptedException {
    return monitor("/metrics")
        .body()
        .lines()
        .filter(line -> line.startsWith(name + "{") || line.startsWith(name + " "))
        .filter(line -> Arrays.stream(labels).allMatch(line::contains))
        .map(line -> line.substring(line.lastIndexOf(' ') + 1).replace("Inf", "Infinity"))
        .mapToDouble(Double::parseDouble)
        .sum();
  }

  /** Waits for it to end by itself, and returns its exit code. */
  public int awaitExit() {
    return process.onExit().orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join().exitValue();
  }

  /** Ends it with SIGKILL. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  /** Asks it to stop, and waits. */
  @Override
  public void close() {
    process.destroy();
    try {
      process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    kill();
    Runtime.getRuntime().removeShutdownHook(killAtExit);
  }
}
