-- Types are those that SQLite and PostgreSQL share. Times are milliseconds since 1970.

CREATE TABLE audit (
  node   TEXT   NOT NULL,
  number BIGINT NOT NULL,
  record TEXT   NOT NULL,
  link   BYTEA  NOT NULL,
  PRIMARY KEY (node, number)
);

CREATE TABLE replay (
  digest     BYTEA  NOT NULL PRIMARY KEY,
  keep_until BIGINT NOT NULL
);
CREATE INDEX replay_by_time ON replay (keep_until);
