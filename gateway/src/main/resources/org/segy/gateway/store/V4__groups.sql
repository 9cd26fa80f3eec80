-- A row outlives its key, so that a revocation is never undone and a key ID is never used again.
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

CREATE TABLE regroup (
  constituent   TEXT   NOT NULL,
  temporary_id  TEXT   NOT NULL,
  issuer        TEXT   NOT NULL,
  origin        TEXT   NOT NULL,
  state         TEXT   NOT NULL,
  element       TEXT   NOT NULL,  -- <on-network-regrouped>, with MC service IDs.
  PRIMARY KEY (constituent, temporary_id)
);

-- The last good document from each home's XCAP server.
CREATE TABLE group_document (
  group_id TEXT  NOT NULL PRIMARY KEY,
  home     TEXT  NOT NULL,
  digest   TEXT  NOT NULL,
  content  BYTEA NOT NULL
);

-- Who may hold the keys that the pseudo GMS has made, so that a leaver is noticed across a restart.
CREATE TABLE group_roster (
  issuer   TEXT NOT NULL,
  made_for TEXT NOT NULL,
  group_id TEXT NOT NULL,
  members  TEXT NOT NULL,  -- Identities and patterns, separated by spaces.
  PRIMARY KEY (issuer, made_for, group_id)
);

-- Counts changes to keys, regroups and documents, so that other processes notice them.
CREATE TABLE group_revision (revision BIGINT NOT NULL);
INSERT INTO group_revision (revision) VALUES (0);
