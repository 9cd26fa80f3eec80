package org.segy.gateway.media;

import java.security.SecureRandom;
import java.util.HashMap;
import java.util.Map;
import org.segy.gateway.media.srtp.Sealer;

/** A stream under keys that end with the call, so that memory is enough to keep nonces apart. */
final class CallStream extends OutboundStream {
  private static final int MAX_SSRCS = 1024;
  private static final SecureRandom RANDOM = new SecureRandom();

  // Where each SSRC that was given up must carry on, should the peer ask for it again.
  private final Map<Integer, Long> unusedIndexes = new HashMap<>();

  CallStream() {
    renew();
  }

  @Override
  void renew() {
    int fresh;
    do {
      fresh = RANDOM.nextInt();
    } while (fresh == ssrc() || unusedIndexes.containsKey(fresh));
    switchTo(fresh);
  }

  @Override
  void moveTo(int wanted) {
    if (unusedIndexes.size() < MAX_SSRCS) {
      switchTo(wanted);
    }
  }

  private void switchTo(int ssrc) {
    if (hasStarted() && unusedIndexes.size() < MAX_SSRCS) {
      unusedIndexes.put(ssrc(), unusedIndex());
    }
    Long unused = unusedIndexes.get(ssrc);
    if (unused == null) {
      start(ssrc, 0, Sealer.SRTP_INDEXES);
    } else {
      resume(ssrc, unused, Sealer.SRTP_INDEXES);
    }
  }
}
