package org.segy.gateway.media.srtp;

import org.jspecify.annotations.Nullable;

/**
 * The replay windows of the SSRCs heard under one key. When it is full, a new SSRC displaces the
 * one heard longest ago, since refusing it would silence the call.
 */
final class Sources {
  static final int CAPACITY = 32;

  // Most recently heard first.
  private final int[] ssrcs = new int[CAPACITY];
  private final ReplayWindow[] windows = new ReplayWindow[CAPACITY];
  private int size;

  @Nullable ReplayWindow find(int ssrc) {
    int at = positionOf(ssrc);
    return at < size ? windows[at] : null;
  }

  /** Records a packet whose tag has verified. */
  void accept(int ssrc, long index) {
    int at = positionOf(ssrc);
    if (at == CAPACITY) {
      windows[--at].clear();
    } else if (at == size) {
      windows[size++] = new ReplayWindow();
    }
    ReplayWindow window = windows[at];
    if (at > 0) {
      System.arraycopy(ssrcs, 0, ssrcs, 1, at);
      System.arraycopy(windows, 0, windows, 1, at);
      windows[0] = window;
    }
    ssrcs[0] = ssrc;
    window.add(index);
  }

  private int positionOf(int ssrc) {
    int at = 0;
    while (at < size && ssrcs[at] != ssrc) {
      at++;
    }
    return at;
  }
}
