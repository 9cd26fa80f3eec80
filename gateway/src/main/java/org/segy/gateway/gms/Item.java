package org.segy.gateway.gms;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.store.StoredKey;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.mikey.KeyParameters;

/** One GKTP that is still to be wrapped. */
record Item(Offer offer, KeyPeriods.Dating dating) {
  /** All that a reader would notice if it changed. */
  record Content(
      StoredKey.Side side,
      KeyId id,
      KeyParameters parameters,
      String rand,
      Optional<String> temporary) {}

  /** Equal for two items that need not both be sent. */
  record Version(Content content, List<Long> periods) {}

  Version version() {
    StoredKey key = offer.stored();
    return new Version(
        new Content(key.side(), key.id(), key.parameters(), key.rand(), offer.temporary()),
        dating.numbers());
  }

  /** Items with equal parents are siblings in the document. */
  String parent() {
    return offer.type() + offer.temporary().orElse("");
  }

  /** Siblings' IDs differ, and a key keeps its ID from one NOTIFY to the next. */
  String id() {
    return offer.stored().id() + (dating.ahead() ? "-" + dating.time().getEpochSecond() : "");
  }

  Instant activation() {
    Instant own = offer.stored().activation();
    return dating.ahead() && dating.time().isAfter(own) ? dating.time() : own;
  }
}
