-- Frozen. A store at schema version 7, with a row in each table. Every later release must open it.
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE IF NOT EXISTS "flyway_schema_history" (
    "installed_rank" INT NOT NULL PRIMARY KEY,
    "version" VARCHAR(50),
    "description" VARCHAR(200) NOT NULL,
    "type" VARCHAR(20) NOT NULL,
    "script" VARCHAR(1000) NOT NULL,
    "checksum" INT,
    "installed_by" VARCHAR(100) NOT NULL,
    "installed_on" TEXT NOT NULL DEFAULT (strftime('%Y-%m-%d %H:%M:%f','now')),
    "execution_time" INT NOT NULL,
    "success" BOOLEAN NOT NULL
);
INSERT INTO flyway_schema_history VALUES(1,'1','audit and replay','SQL','V1__audit_and_replay.sql',-1399609773,'','2026-01-01 00:00:00',0,1);
INSERT INTO flyway_schema_history VALUES(2,'2','media counters','SQL','V2__media_counters.sql',-301909006,'','2026-01-01 00:00:00',0,1);
INSERT INTO flyway_schema_history VALUES(3,'3','spk','SQL','V3__spk.sql',-1573142537,'','2026-01-01 00:00:00',0,1);
INSERT INTO flyway_schema_history VALUES(4,'4','groups','SQL','V4__groups.sql',697751072,'','2026-01-01 00:00:00',0,1);
INSERT INTO flyway_schema_history VALUES(5,'5','audit seals','SQL','V5__audit_seals.sql',818050071,'','2026-01-01 00:00:00',0,1);
INSERT INTO flyway_schema_history VALUES(6,'6','mcdata','SQL','V6__mcdata.sql',1238043099,'','2026-01-01 00:00:00',0,1);
INSERT INTO flyway_schema_history VALUES(7,'7','restores','SQL','V7__restores.sql',-2126076979,'','2026-01-01 00:00:00',0,1);
CREATE TABLE audit (
  node   TEXT   NOT NULL,
  number BIGINT NOT NULL,
  record TEXT   NOT NULL,
  link   BYTEA  NOT NULL,
  PRIMARY KEY (node, number)
);
INSERT INTO audit VALUES('main',1,'{"version":1}',X'0a0b');
CREATE TABLE replay (
  digest     BYTEA  NOT NULL PRIMARY KEY,
  keep_until BIGINT NOT NULL
);
INSERT INTO replay VALUES(X'0102',1767225600000);
CREATE TABLE media_counter (
  name     TEXT   NOT NULL PRIMARY KEY,
  reserved BIGINT NOT NULL  -- Every value below this may have been used.
);
INSERT INTO media_counter VALUES('srtcp-30000001',131072);
CREATE TABLE spk (
  peer   TEXT  NOT NULL PRIMARY KEY,
  sealed BYTEA NOT NULL
);
INSERT INTO spk VALUES('police',X'01aa');
CREATE TABLE group_key (
  issuer     TEXT   NOT NULL,  -- The peer whose group it keys.
  made_for   TEXT   NOT NULL,  -- The peer that the pseudo GMS made it for; empty if the issuer did.
  key_id     BIGINT NOT NULL,
  mirrors    BIGINT,           -- The ID of the issuer's key whose place it takes.
  group_ids  TEXT   NOT NULL,  -- Separated by spaces.
  signer     TEXT   NOT NULL,
  status     BIGINT NOT NULL,
  label      BYTEA  NOT NULL,
  activation BIGINT NOT NULL,
  expiry     BIGINT,
  dated      BIGINT NOT NULL,
  revoked    BIGINT,
  rand       BYTEA  NOT NULL,
  key_check  BYTEA  NOT NULL,
  sealed     BYTEA,            -- Null once the key is erased.
  PRIMARY KEY (issuer, made_for, key_id)
);
INSERT INTO group_key VALUES('police','',7,NULL,'sip:ops@police.example','sip:gms@police.example',3,X'',1767225600000,NULL,1767225600000,NULL,X'aabb',X'ccdd',X'01bb');
CREATE TABLE regroup (
  constituent   TEXT   NOT NULL,
  temporary_id  TEXT   NOT NULL,
  issuer        TEXT   NOT NULL,
  origin        TEXT   NOT NULL,
  state         TEXT   NOT NULL,
  element       TEXT   NOT NULL,  -- <on-network-regrouped>, with MC service IDs.
  PRIMARY KEY (constituent, temporary_id)
);
INSERT INTO regroup VALUES('sip:ems@fire.example','sip:tmp@police.example','police','GMOP','SETTLED','<a/>');
CREATE TABLE group_document (
  group_id TEXT  NOT NULL PRIMARY KEY,
  home     TEXT  NOT NULL,
  digest   TEXT  NOT NULL,
  content  BYTEA NOT NULL
);
INSERT INTO group_document VALUES('sip:ops@police.example','police','d1',X'3c672f3e');
CREATE TABLE group_roster (
  issuer   TEXT NOT NULL,
  made_for TEXT NOT NULL,
  group_id TEXT NOT NULL,
  members  TEXT NOT NULL,  -- Identities and patterns, separated by spaces.
  PRIMARY KEY (issuer, made_for, group_id)
);
INSERT INTO group_roster VALUES('radio','fire','sip:ch1@radio.example','sip:a@fire.example sip:b*@fire.example');
CREATE TABLE group_revision (revision BIGINT NOT NULL);
INSERT INTO group_revision VALUES(5);
CREATE TABLE audit_seal (
  node      TEXT   NOT NULL,
  serial    BIGINT NOT NULL,
  number    BIGINT NOT NULL,  -- The last record that it covers.
  link      BYTEA  NOT NULL,
  sealed_at BIGINT NOT NULL,
  tag       BYTEA  NOT NULL,
  PRIMARY KEY (node, serial)
);
INSERT INTO audit_seal VALUES('main',1,1,X'0a0b',1767225600000,X'0c0d');
CREATE TABLE audit_ceremony (
  node TEXT NOT NULL,
  id   TEXT NOT NULL,
  PRIMARY KEY (node, id)
);
INSERT INTO audit_ceremony VALUES('main','c1');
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
INSERT INTO data_key VALUES('police','sip:al@police.example','sip:bo@fire.example',268435457,'FAR_USER','f1','m1',1767225600000,1767225601000,'01cc');
CREATE TABLE awaited_notification (
  digest TEXT   NOT NULL PRIMARY KEY,
  expiry BIGINT NOT NULL
);
INSERT INTO awaited_notification VALUES('n1',1767225600000);
CREATE TABLE hosted_file (
  name   TEXT   NOT NULL PRIMARY KEY,
  peer   TEXT   NOT NULL,
  source TEXT   NOT NULL,
  size   BIGINT NOT NULL,
  expiry BIGINT NOT NULL,
  sealed TEXT   NOT NULL
);
INSERT INTO hosted_file VALUES('file1','fire','s1',42,1767225601000,'01dd');
CREATE TABLE restore (
  restored_at BIGINT NOT NULL
);
INSERT INTO restore VALUES(1767225600000);
CREATE INDEX "flyway_schema_history_s_idx" ON "flyway_schema_history" ("success");
CREATE INDEX replay_by_time ON replay (keep_until);
CREATE INDEX hosted_file_source ON hosted_file (source);
COMMIT;
