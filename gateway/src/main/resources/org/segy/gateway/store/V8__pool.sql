-- A record that only the pool's root opens. It has one row, once a node has joined.
CREATE TABLE pool_witness (sealed BYTEA NOT NULL);

-- The nodes that have joined and have not stopped. A run is one life of a node's process.
CREATE TABLE pool_node (
  name  TEXT   NOT NULL PRIMARY KEY,
  run   TEXT   NOT NULL,
  beat  BIGINT NOT NULL,  -- Rises for as long as the run lives.
  state TEXT   NOT NULL,
  kms   TEXT   NOT NULL   -- The generations of the pseudo-KMS that it has, one a line.
);

-- The run that does the work which must happen once.
CREATE TABLE pool_owner (run TEXT NOT NULL);
INSERT INTO pool_owner (run) VALUES ('');

-- The subscriptions that each run serves, so that their readers can be told when it dies.
CREATE TABLE subscription (
  id     TEXT   NOT NULL PRIMARY KEY,
  run    TEXT   NOT NULL,
  peer   TEXT   NOT NULL,
  expiry BIGINT NOT NULL,
  event  BYTEA  NOT NULL,  -- Its Event header.
  dialog BYTEA  NOT NULL
);
CREATE INDEX subscription_by_run ON subscription (run, peer);

-- The last few members who have shown themselves, in whose names the gateway may subscribe.
CREATE TABLE group_joiner (
  group_id TEXT NOT NULL PRIMARY KEY,
  members  TEXT NOT NULL  -- Separated by spaces, the latest first.
);

-- Who has left a group whose home knows no affiliation.
CREATE TABLE group_leaver (
  group_id TEXT   NOT NULL,
  member   TEXT   NOT NULL,
  serial   BIGINT NOT NULL,
  PRIMARY KEY (group_id, member)
);
CREATE INDEX group_leaver_by_serial ON group_leaver (serial);
