package org.segy.gateway.media;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;

/** A bounded cache of the master keys that talkers have under a group's GMKs. */
final class TalkerKeys implements AutoCloseable {
  static final int CAPACITY = 32;

  /** One talker's key under one GMK. */
  static final class Entry {
    final int gmkId;
    final int gukId;
    final Keying keying;
    private TransportedKey gmk;
    private @Nullable String talker;

    private Entry(TransportedKey gmk, int gukId, Keying keying) {
      this.gmkId = gmk.id().value();
      this.gukId = gukId;
      this.gmk = gmk;
      this.keying = keying;
    }

    TransportedKey gmk() {
      return gmk;
    }
  }

  private final int csId;
  private final Meters meters;
  // The one used last comes last.
  private final List<Entry> entries = new ArrayList<>();

  TalkerKeys(int csId, Meters meters) {
    this.csId = csId;
    this.meters = meters;
  }

  /** The cached key or a new one, which the caller must then {@link #keep} or {@link #discard}. */
  Entry get(TransportedKey gmk, int gukId) {
    for (int i = entries.size() - 1; i >= 0; i--) {
      Entry entry = entries.get(i);
      if (entry.gmkId == gmk.id().value() && entry.gukId == gukId && stillFrom(gmk, entry)) {
        return entry;
      }
    }
    return new Entry(gmk, gukId, new Keying(derive(gmk, gukId), meters));
  }

  /** The same for a talker who is known by name. */
  Entry get(TransportedKey gmk, String talker) {
    for (int i = entries.size() - 1; i >= 0; i--) {
      Entry entry = entries.get(i);
      if (entry.gmk == gmk && talker.equals(entry.talker)) {
        return entry;
      }
    }
    Entry entry = get(gmk, gmk.csbIdFor(talker).value());
    entry.talker = talker;
    return entry;
  }

  void keep(Entry entry) {
    int at = entries.lastIndexOf(entry);
    if (at >= 0) {
      entries.remove(at);
    } else if (entries.size() == CAPACITY) {
      entries.remove(0).keying.close();
    }
    entries.add(entry);
  }

  /** Erases the key unless it is cached, so that a forged packet displaces nothing. */
  void discard(Entry entry) {
    if (!entries.contains(entry)) {
      entry.keying.close();
    }
  }

  void eraseWithdrawn(GroupKeys live) {
    for (int i = entries.size() - 1; i >= 0; i--) {
      if (live.find(entries.get(i).gmkId) == null) {
        entries.remove(i).keying.close();
      }
    }
  }

  /** A GMK that comes as a new object must not lose the replay state of its talkers. */
  private boolean stillFrom(TransportedKey gmk, Entry entry) {
    if (entry.gmk != gmk) {
      try (MasterKey derived = derive(gmk, entry.gukId)) {
        if (!entry.keying.is(derived)) {
          return false;
        }
      }
      entry.gmk = gmk;
    }
    return true;
  }

  private MasterKey derive(TransportedKey gmk, int gukId) {
    return MasterKey.deriveForTalker(gmk, csId, new KeyId(gukId));
  }

  @Override
  public void close() {
    entries.forEach(entry -> entry.keying.close());
    entries.clear();
  }
}
