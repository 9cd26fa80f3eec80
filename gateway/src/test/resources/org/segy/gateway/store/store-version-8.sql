-- Frozen. What schema version 8 adds to store-version-7.sql, with a row in each table.
INSERT INTO flyway_schema_history VALUES(8,'8','pool','SQL','V8__pool.sql',-1975251989,'','2026-01-01 00:00:00',0,1);
CREATE TABLE pool_witness (sealed BYTEA NOT NULL);
CREATE TABLE pool_node (
  name  TEXT   NOT NULL PRIMARY KEY,
  run   TEXT   NOT NULL,
  beat  BIGINT NOT NULL,
  state TEXT   NOT NULL,
  kms   TEXT   NOT NULL
);
CREATE TABLE pool_owner (run TEXT NOT NULL);
CREATE TABLE subscription (
  id     TEXT   NOT NULL PRIMARY KEY,
  run    TEXT   NOT NULL,
  peer   TEXT   NOT NULL,
  expiry BIGINT NOT NULL,
  event  BYTEA  NOT NULL,
  dialog BYTEA  NOT NULL
);
CREATE INDEX subscription_by_run ON subscription (run, peer);
CREATE TABLE group_joiner (
  group_id TEXT NOT NULL PRIMARY KEY,
  members  TEXT NOT NULL
);
CREATE TABLE group_leaver (
  group_id TEXT   NOT NULL,
  member   TEXT   NOT NULL,
  serial   BIGINT NOT NULL,
  PRIMARY KEY (group_id, member)
);
CREATE INDEX group_leaver_by_serial ON group_leaver (serial);
INSERT INTO pool_witness VALUES(X'01ee');
INSERT INTO pool_node VALUES('main','r1',4,'READY','k');
INSERT INTO pool_owner VALUES('r1');
INSERT INTO subscription VALUES('t1','r1','fire',1767225600000,X'786361702d64696666',X'310a63310a74310a74320a7369703a6c40680a7369703a7240680a7369703a7440680a3b660a3c7369703a703b6c723e');
INSERT INTO group_joiner VALUES('sip:ops@police.example','sip:bo@fire.example sip:cy@fire.example');
INSERT INTO group_leaver VALUES('sip:ops@police.example','sip:di@fire.example',1);
