-- Counters that keep SRTP and SRTCP nonces from repeating. Never lower or delete a row.

CREATE TABLE media_counter (
  name     TEXT   NOT NULL PRIMARY KEY,
  reserved BIGINT NOT NULL  -- Every value below this may have been used.
);
