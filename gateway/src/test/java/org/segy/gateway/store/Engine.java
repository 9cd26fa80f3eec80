package org.segy.gateway.store;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.segy.testing.Postgres;

/** Gives a test an empty store of either kind. One PostgreSQL server serves the whole run. */
enum Engine {
  SQLITE,
  POSTGRESQL;

  private static Postgres server;

  StoreAddress newStore(Path directory) throws IOException {
    return this == SQLITE ? new StoreAddress.File(directory.resolve("segy.db")) : newDatabase();
  }

  static StoreAddress.Server newDatabase() throws IOException {
    return address(server(), server().newDatabase(), server().passwordFile());
  }

  static StoreAddress.Server address(Postgres at, String database, Path password) {
    return new StoreAddress.Server(
        List.of(at.hostAndPort()),
        database,
        Map.of("user", Postgres.USER, "sslmode", "disable"),
        Optional.of(password));
  }

  /** It stops when the JVM does. */
  static synchronized Postgres server() throws IOException {
    if (server == null) {
      server = Postgres.started();
    }
    return server;
  }
}
