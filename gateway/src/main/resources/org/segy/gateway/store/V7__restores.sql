-- Each time that this store was brought back from a backup. It may then have forgotten messages
-- that were used up, so none that is dated earlier is accepted.

CREATE TABLE restore (
  restored_at BIGINT NOT NULL
);
