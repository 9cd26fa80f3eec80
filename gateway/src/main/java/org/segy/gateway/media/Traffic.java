package org.segy.gateway.media;

/** What a leg carries, each on a port of its own. */
enum Traffic {
  SPEECH,
  RTCP,
  FLOOR
}
