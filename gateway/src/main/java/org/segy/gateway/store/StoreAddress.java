package org.segy.gateway.store;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Where the store is. */
public sealed interface StoreAddress {
  /** The SQLite file of a single node. */
  record File(Path path) implements StoreAddress {
    @Override
    public String toString() {
      return path.toString();
    }
  }

  /**
   * The PostgreSQL database of a pool.
   *
   * @param hosts each with its port; the primary among them is used
   * @param options for the driver, the user among them. None is a secret.
   */
  record Server(
      List<String> hosts, String database, Map<String, String> options, Optional<Path> passwordFile)
      implements StoreAddress {
    @Override
    public String toString() {
      return "postgresql://" + String.join(",", hosts) + "/" + database;
    }
  }
}
