package org.segy.gateway.store;

import javax.sql.DataSource;
import org.flywaydb.core.Flyway;

/** The migrations, which are the same for SQLite and PostgreSQL. */
final class Schema {
  static final String HISTORY_TABLE = "flyway_schema_history";

  private Schema() {}

  static void migrate(DataSource source) {
    Flyway.configure()
        .dataSource(source)
        .table(HISTORY_TABLE)
        .locations("classpath:org/segy/gateway/store")
        .failOnMissingLocations(true)
        .ignoreMigrationPatterns(new String[0]) // Refuses a store from a later release.
        .load()
        .migrate();
  }
}
