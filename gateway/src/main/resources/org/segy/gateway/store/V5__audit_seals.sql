-- The token's seals on each node's audit chain.

CREATE TABLE audit_seal (
  node      TEXT   NOT NULL,
  serial    BIGINT NOT NULL,
  number    BIGINT NOT NULL,  -- The last record that it covers.
  link      BYTEA  NOT NULL,
  sealed_at BIGINT NOT NULL,
  tag       BYTEA  NOT NULL,
  PRIMARY KEY (node, serial)
);

-- The key holder's ceremonies that the audit log has taken in.

CREATE TABLE audit_ceremony (
  node TEXT NOT NULL,
  id   TEXT NOT NULL,
  PRIMARY KEY (node, id)
);
