package org.segy.lab.pool;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.SoftHsm;
import org.segy.lab.DevGateway;
import org.segy.lab.ServeProcess;
import org.segy.lab.calls.Site;
import org.segy.testing.Programs;

/** One gateway of a pool, with a folder, tokens and an address of its own. */
public final class Node implements AutoCloseable {
  private final String name;
  private final String host;
  private final Cable cable;
  private final DevGateway gateway;
  private volatile @Nullable ServeProcess service;

  /** It has its TLS key, an empty token for the root, and as yet a SQLite store. */
  Node(Path directory, String name, String host, int tlsPort, Cable cable)
      throws IOException, HsmUnavailableException {
    this.name = name;
    this.host = host;
    this.cable = cable;
    this.gateway = new DevGateway(directory);
    Files.delete(directory.resolve("segy.db"));
    SoftHsm.createToken(
        SoftHsm.findModule(),
        directory.resolve("pool-token"),
        "pool",
        directory.resolve("pool.pin"));
    String listeners =
        "sip: [\"sip:%s:0\", \"sip:%s:%d;transport=tls\"]".formatted(host, host, tlsPort);
    gateway.edit(
        yaml ->
            yaml.replace("token: segy-root", "token: pool")
                    .replace("root.pin", "pool.pin")
                    .replaceFirst("\\./tokens/", "./pool-token/")
                    .replaceFirst("sip: \\[.*]", listeners)
                    .replace(
                        "names: [", "key: own\n  names: [%s.segy.agency.example, ".formatted(name))
                    .replace("drain: 0", "drain: 20s")
                + "node: %s\n".formatted(name));
    // Of two self-signed certificates with one subject, OpenSSL trusts only the first.
    gateway.run("tls", "generate").outIfDone();
    Files.writeString(gateway.tlsCertificate(), gateway.run("tls", "cert").outIfDone());
  }

  public String name() {
    return name;
  }

  String host() {
    return host;
  }

  /** Its way to the database. */
  public Cable cable() {
    return cable;
  }

  public DevGateway gateway() {
    return gateway;
  }

  /** Its latest process. */
  public ServeProcess service() {
    return Objects.requireNonNull(service);
  }

  public void start() throws IOException, InterruptedException {
    service = gateway.serve();
  }

  public boolean isRunning() {
    ServeProcess latest = service;
    return latest != null && ProcessHandle.of(latest.pid()).isPresent();
  }

  public boolean isOwner() throws IOException, InterruptedException {
    return isRunning() && service().metric("segy_pool_owner") == 1;
  }

  /** Where a peer reaches it without the dispatcher. */
  public InetSocketAddress address(String transport) throws IOException {
    return Site.listener(service(), host, transport);
  }

  /** Sends it a signal, such as {@code TERM}, or {@code STOP} for a machine that falls silent. */
  public void signal(String signal) {
    Programs.run("sh", "-c", "kill -s \"$0\" \"$1\"", signal, "" + service().pid())
        .outIfSucceeded();
  }

  @Override
  public String toString() {
    return name;
  }

  @Override
  public void close() {
    if (service != null) {
      service.kill();
    }
  }
}
