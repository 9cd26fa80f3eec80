package org.segy.lab.pool;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.segy.lab.TlsIdentity;
import org.segy.testing.Outside;

/** Kamailio with the example in config/kamailio, moved from 192.0.2.x to 127.0.0.x. */
public final class Kamailio implements AutoCloseable {
  static final String HOST = "127.0.0.10";
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Path directory;
  private final int plainPort;
  private final int tlsPort;
  private final TlsIdentity identity = TlsIdentity.selfSigned("dispatcher.agency.example");
  private final Thread stopAtExit = new Thread(this::stop);
  private volatile @Nullable Process process;

  Kamailio(Path directory) throws IOException {
    this.directory = Files.createDirectories(directory);
    InetAddress host = InetAddress.getAllByName(HOST)[0];
    try (ServerSocket plain = new ServerSocket(0, 1, host);
        ServerSocket tls = new ServerSocket(0, 1, host)) {
      plainPort = plain.getLocalPort();
      tlsPort = tls.getLocalPort();
    }
    for (String file : List.of("kamailio.cfg", "tls.cfg", "dispatcher.list")) {
      Files.writeString(
          directory.resolve(file),
          Files.readString(Outside.projectRoot().resolve("config/kamailio").resolve(file))
              .replaceAll("506[01]", "PORT$0")
              .replace("PORT5060", "" + plainPort)
              .replace("PORT5061", "" + tlsPort)
              .replace("192.0.2.", "127.0.0.")
              .replace("/etc/kamailio", directory.toString()));
    }
    Files.writeString(certificateFile(), identity.pem());
    Files.writeString(directory.resolve("dispatcher.key"), identity.privateKeyPem());
    Runtime.getRuntime().addShutdownHook(stopAtExit);
  }

  public TlsIdentity identity() {
    return identity;
  }

  Path certificateFile() {
    return directory.resolve("dispatcher.pem");
  }

  /** The nodes listen for TLS on the same port as it does. */
  public InetSocketAddress address(String transport) {
    return new InetSocketAddress(HOST, transport.equals("tls") ? tlsPort : plainPort);
  }

  /** Takes the certificates of its clients and of the nodes, as PEM. */
  void trust(String peers, String nodes) throws IOException {
    Files.writeString(directory.resolve("peers.pem"), peers);
    Files.writeString(directory.resolve("nodes.pem"), nodes);
  }

  public void start() throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(List.of("kamailio", "-DD", "-E", "-m", "256", "--atexit=no"));
    command.addAll(List.of("-f", "kamailio.cfg", "-w", ".", "-Y", directory.toString()));
    modules().ifPresent(folder -> command.addAll(List.of("-L", folder.toString())));
    Process started =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(directory.resolve("log").toFile()))
            .start();
    process = started;
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!isListening()) {
      if (started.waitFor(50, TimeUnit.MILLISECONDS) || System.nanoTime() - deadline > 0) {
        throw new IOException("Kamailio did not start:\n" + log());
      }
    }
  }

  /** Where they are if its package was unpacked, and not installed. */
  private static Optional<Path> modules() {
    return Stream.of(System.getenv().getOrDefault("LD_LIBRARY_PATH", "").split(":", -1))
        .map(folder -> Path.of(folder, "kamailio", "modules"))
        .filter(folder -> folder.isAbsolute() && Files.isDirectory(folder))
        .findFirst();
  }

  private boolean isListening() {
    try (Socket socket = new Socket(HOST, plainPort)) {
      return socket.isConnected();
    } catch (IOException e) {
      return false;
    }
  }

  public String log() throws IOException {
    return Files.readString(directory.resolve("log"), ISO_8859_1);
  }

  /** Kills it and its workers. */
  public void stop() {
    Process running = process;
    if (running != null) {
      List<ProcessHandle> workers = running.descendants().toList();
      running.destroyForcibly().onExit().join();
      workers.forEach(ProcessHandle::destroyForcibly);
      while (isListening()) {
        LockSupport.parkNanos(10_000_000);
      }
      process = null;
    }
  }

  @Override
  public void close() {
    Runtime.getRuntime().removeShutdownHook(stopAtExit);
    stop();
  }
}
