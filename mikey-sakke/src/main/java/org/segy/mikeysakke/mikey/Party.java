package org.segy.mikeysakke.mikey;

import java.util.Optional;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.Uid;

/** The initiator or the responder, as a message gives it. */
public sealed interface Party {
  /** The URI, unless the message hides it. */
  Optional<String> clearUri();

  /** Whether this can stand for a user. A clear URI does so in every key period. */
  boolean standsFor(KmsUser user);

  /** A party given by its URI. */
  record Named(String uri) implements Party {
    @Override
    public Optional<String> clearUri() {
      return Optional.of(uri);
    }

    @Override
    public boolean standsFor(KmsUser user) {
      return uri.equals(user.uri());
    }
  }

  /** A party given only by its UID (TS 33.180 E.7). The signalling must supply the URI. */
  record Hidden(Uid uid) implements Party {
    @Override
    public Optional<String> clearUri() {
      return Optional.empty();
    }

    @Override
    public boolean standsFor(KmsUser user) {
      return uid.equals(user.uid());
    }
  }
}
