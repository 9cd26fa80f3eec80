package org.segy.gateway.media;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.segy.mikeysakke.keys.TransportedKey;

/** Live GMKs, of which the last is the one to send with. */
final class TestGroupKeys implements GroupKeys {
  final List<TransportedKey> live;

  TestGroupKeys(TransportedKey... keys) {
    live = new CopyOnWriteArrayList<>(keys);
  }

  @Override
  public TransportedKey find(int gmkId) {
    return live.stream().filter(key -> key.id().value() == gmkId).findFirst().orElse(null);
  }

  @Override
  public TransportedKey current() {
    return live.stream().reduce((earlier, later) -> later).orElse(null);
  }
}
