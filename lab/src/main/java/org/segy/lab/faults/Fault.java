package org.segy.lab.faults;

import java.util.Locale;

/** What can go wrong, and how much traffic each may cost while it lasts. */
public enum Fault {
  GATEWAY_KILLED(Harm.ALL_CALLS),
  KEY_HOLDER_KILLED(Harm.NEW_WORK),
  HSM_VANISHES(Harm.NEW_WORK),
  HSM_HANGS(Harm.NEW_WORK),
  HSM_FAILS(Harm.NEW_WORK),
  TLS_TOKEN_VANISHES(Harm.NEW_WORK),
  DISK_FULL(Harm.NEW_WORK),
  PEER_RESTARTS(Harm.NEW_WORK),
  CLOCK_AHEAD(Harm.NEW_WORK),
  CLOCK_BEHIND(Harm.NEW_WORK),
  KEY_PERIOD_ENDS(Harm.NONE),
  RELOAD(Harm.NONE),
  PACKET_LOSS(Harm.NONE),
  FLOOD(Harm.NONE),
  ADDRESS_REFUSES(Harm.NONE),
  ADDRESS_SILENT(Harm.NONE),
  SESSION_EXPIRES(Harm.NONE);

  enum Harm {
    NONE,
    /** New calls and key changes may fail. A call in progress may not lose a packet. */
    NEW_WORK,
    ALL_CALLS
  }

  final Harm harm;

  Fault(Harm harm) {
    this.harm = harm;
  }

  /** Whether it replaces a process, and so hides whatever that process had leaked. */
  public boolean restartsAProcess() {
    return this == GATEWAY_KILLED || this == KEY_HOLDER_KILLED;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
