package org.segy.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/** A throw-away PostgreSQL server on loopback, whose user {@code segy} has a password. */
public final class Postgres implements AutoCloseable {
  public static final String USER = "segy";

  /** PostgreSQL will not run as root. */
  private static final String NOBODY = "65534";

  private final Path directory = Files.createTempDirectory("segy-postgres");
  private final String password;
  private final boolean asRoot = System.getProperty("user.name").equals("root");
  private final int port;
  private final Thread stopAtExit = new Thread(this::remove);
  private int databases;

  private Postgres(String password) throws IOException {
    this.password = password;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Runtime.getRuntime().addShutdownHook(stopAtExit);
    Files.writeString(passwordFile(), password + "\n");
    Programs.run(
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "ec",
            "-pkeyopt",
            "ec_paramgen_curve:P-256",
            "-nodes",
            "-subj",
            "/CN=database",
            "-addext",
            "subjectAltName=IP:127.0.0.1",
            "-keyout",
            directory.resolve("key.pem").toString(),
            "-out",
            certificateFile().toString())
        .outIfSucceeded();
    if (asRoot) {
      Programs.run("chown", "-R", NOBODY, directory.toString()).outIfSucceeded();
    }
  }

  public static Postgres started() throws IOException {
    Postgres server = new Postgres(UUID.randomUUID().toString());
    return server.fill(
        "initdb",
        "--no-sync",
        "--username=" + USER,
        "--pwfile=password",
        "--auth=scram-sha-256",
        "--encoding=UTF8",
        "--no-locale");
  }

  /** Starts a copy, for which each commit here waits from now on. */
  public Postgres synchronousStandby() throws IOException {
    Postgres standby =
        new Postgres(password)
            .fill(
                "pg_basebackup",
                "--no-sync",
                "--checkpoint=fast",
                "--pgdata=data",
                "-R",
                "-h127.0.0.1",
                "-p" + port,
                "-U" + USER);
    sql("postgres", "ALTER SYSTEM SET synchronous_standby_names = '*'; SELECT pg_reload_conf();");
    return standby;
  }

  /** Has a program make the data folder, and starts the server on it. */
  private Postgres fill(String name, String... arguments) throws IOException {
    run(name, arguments).outIfSucceeded();
    Files.writeString(
        directory.resolve("data/postgresql.auto.conf"),
        """
        listen_addresses = '127.0.0.1'
        port = %d
        unix_socket_directories = ''
        ssl = on
        ssl_cert_file = '../certificate.pem'
        ssl_key_file = '../key.pem'
        """
            .formatted(port),
        StandardOpenOption.APPEND);
    start();
    return this;
  }

  public int port() {
    return port;
  }

  /** It is self-signed, and names 127.0.0.1. */
  public Path certificateFile() {
    return directory.resolve("certificate.pem");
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
    run("pg_ctl", "start", "--log=log", "--wait").outIfSucceeded();
  }

  /** Makes a standby the primary. */
  public void promote() {
    run("pg_ctl", "promote", "--wait").outIfSucceeded();
  }

  /** Stops it with no checkpoint, as in a crash. */
  public void crash() {
    run("pg_ctl", "stop", "--mode=immediate").outIfSucceeded();
  }

  private Programs.Result run(String name, String... arguments) {
    List<String> command = new ArrayList<>();
    if (asRoot) {
      command.addAll(
          List.of("setpriv", "--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups"));
    }
    command.add(program(name));
    command.addAll(List.of(arguments));
    ProcessBuilder program = new ProcessBuilder(command).directory(directory.toFile());
    program
        .environment()
        .putAll(Map.of("PGDATA", "data", "PGPASSWORD", password, "HOME", directory.toString()));
    return Programs.run(program, "");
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
    run("pg_ctl", "stop", "--mode=immediate");
    Programs.run("rm", "-rf", directory.toString());
  }

  @Override
  public void close() {
    Runtime.getRuntime().removeShutdownHook(stopAtExit);
    remove();
  }
}
