CREATE TABLE data_key (
  peer         TEXT    NOT NULL,
  own_user     TEXT    NOT NULL,
  far_user     TEXT    NOT NULL,
  key_id       INTEGER NOT NULL,
  origin       TEXT    NOT NULL,
  certificates TEXT    NOT NULL,
  message      TEXT    NOT NULL,
  made         BIGINT  NOT NULL,
  used         BIGINT  NOT NULL,
  sealed       TEXT    NOT NULL,
  PRIMARY KEY (peer, own_user, far_user, key_id)
);

CREATE TABLE awaited_notification (
  digest TEXT   NOT NULL PRIMARY KEY,
  expiry BIGINT NOT NULL
);

CREATE TABLE hosted_file (
  name   TEXT   NOT NULL PRIMARY KEY,
  peer   TEXT   NOT NULL,
  source TEXT   NOT NULL,
  size   BIGINT NOT NULL,
  expiry BIGINT NOT NULL,
  sealed TEXT   NOT NULL
);

CREATE INDEX hosted_file_source ON hosted_file (source);
