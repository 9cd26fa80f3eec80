package org.segy.mikeysakke.mikey;

import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import org.segy.mikeysakke.keys.TransportedKey;

/**
 * What an I_MESSAGE carried. Closing it erases the key.
 *
 * @param quirks the deviations that had to be allowed to get this far
 */
public record OpenedMessage(
    TransportedKey key, Optional<KeyParameters> parameters, Set<Quirk> quirks)
    implements AutoCloseable {

  public OpenedMessage {
    quirks = Set.copyOf(quirks);
  }

  /** The same key, not a copy, with the quirks of an earlier step added. */
  OpenedMessage alsoNeeding(Set<Quirk> earlier) {
    Set<Quirk> all = EnumSet.noneOf(Quirk.class);
    all.addAll(earlier);
    all.addAll(quirks);
    return new OpenedMessage(key, parameters, all);
  }

  @Override
  public void close() {
    key.close();
  }
}
