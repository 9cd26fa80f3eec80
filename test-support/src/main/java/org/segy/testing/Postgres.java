package org.segy.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** A throw-away PostgreSQL server on loopback, whose user {@code segy} has a password. */
public final class Postgres implements AutoCloseable {
  public static final String USER = "segy";

  /** PostgreSQL will not run as root. */
  private static final String NOBODY = "65534";

  private final Path directory = Files.createTempDirectory("segy-postgres");
  private final String password = UUID.randomUUID().toString();
  private final boolean asRoot = System.getProperty("user.name").equals("root");
  private final int port;
  private final Thread stopAtExit = new Thread(this::remove);
  private int databases;

  public Postgres() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Runtime.getRuntime().addShutdownHook(stopAtExit);
    Files.writeString(passwordFile(), password + "\n");
    if (asRoot) {
      Programs.run("chown", "-R", NOBODY, directory.toString()).outIfSucceeded();
    }
    run(
            "initdb",
            "--no-sync",
            "--username=" + USER,
            "--pwfile=password",
            "--auth=scram-sha-256",
            "--encoding=UTF8",
            "--no-locale",
            "data")
        .outIfSucceeded();
    Files.writeString(
        directory.resolve("data/postgresql.auto.conf"),
        "listen_addresses = '127.0.0.1'\nunix_socket_directories = ''\nport = " + port + "\n");
    start();
  }

  public String hostAndPort() {
    return "127.0.0.1:" + port;
  }

  public Path passwordFile() {
    return directory.resolve("password");
  }

  /** Makes an empty database, and returns its name. */
  public synchronized String newDatabase() {
    String name = "store" + ++databases;
    sql("postgres", "CREATE DATABASE " + name);
    return name;
  }

  /** Through psql, which prints a row a line. */
  public String sql(String database, String statements) {
    ProcessBuilder psql =
        new ProcessBuilder(
            program("psql"),
            "-XqAt",
            "-vON_ERROR_STOP=1",
            "-h127.0.0.1",
            "-p" + port,
            "-U" + USER,
            database);
    psql.environment().put("PGPASSWORD", password);
    return Programs.run(psql, statements).outIfSucceeded().strip();
  }

  public void start() {
    run("pg_ctl", "start", "--pgdata=data", "--log=log", "--wait").outIfSucceeded();
  }

  /** Stops it with no checkpoint, as in a crash. */
  public void crash() {
    run("pg_ctl", "stop", "--pgdata=data", "--mode=immediate").outIfSucceeded();
  }

  private Programs.Result run(String name, String... arguments) {
    List<String> command = new ArrayList<>();
    if (asRoot) {
      command.addAll(
          List.of("setpriv", "--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups"));
    }
    command.add(program(name));
    command.addAll(List.of(arguments));
    return Programs.run(new ProcessBuilder(command).directory(directory.toFile()), "");
  }

  /** Debian keeps the server's programs off the path, in a folder for each version. */
  private static String program(String name) {
    try (Stream<Path> versions = Files.list(Path.of("/usr/lib/postgresql"))) {
      return versions
          .map(version -> version.resolve("bin").resolve(name))
          .filter(Files::isExecutable)
          .max(Comparator.naturalOrder())
          .map(Path::toString)
          .orElse(name);
    } catch (IOException e) {
      return name;
    }
  }

  private void remove() {
    run("pg_ctl", "stop", "--pgdata=data", "--mode=immediate");
    Programs.run("rm", "-rf", directory.toString());
  }

  @Override
  public void close() {
    Runtime.getRuntime().removeShutdownHook(stopAtExit);
    remove();
  }
}
