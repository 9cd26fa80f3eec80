package org.segy.gateway.calls;

import java.util.function.Supplier;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.media.MediaRelay;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.RateLimits;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.runtime.Workers;
import org.segy.gateway.sip.SipEndpoint;

/** What all calls share. */
record Switchboard(
    SipEndpoint sip,
    MediaRelay relay,
    Supplier<Boundary> boundary,
    Hops hops,
    Plan.Maker planner,
    RateLimits rates,
    Admission admission,
    CallLog log,
    Lanes lanes) {

  /**
   * Separate workers, so that no kind of work waits behind a queue of another.
   *
   * @param screening reads new INVITEs, and applies policy and caps
   * @param ordinary computes the pairings of ordinary calls
   * @param urgent computes those of emergency calls
   * @param ongoing serves calls that have their keys, and so never waits for the HSM
   */
  record Lanes(Workers screening, Workers ordinary, Workers urgent, Workers ongoing) {
    /** About two seconds of pairings: a caller would rather be refused than wait longer. */
    private static final int PAIRINGS_PER_CORE = 128;

    /** Never the limit in practice, since each call and each peer has a bounded share of these. */
    private static final int LONG_QUEUE = 16_384;

    static Lanes start(Resources resources) {
      int cores = Runtime.getRuntime().availableProcessors();
      return new Lanes(
          resources.add(new Workers("call-screening", 2, LONG_QUEUE)),
          resources.add(new Workers("call-keys", cores, PAIRINGS_PER_CORE * cores)),
          resources.add(new Workers("emergency-keys", cores, PAIRINGS_PER_CORE * cores)),
          resources.add(new Workers("call-changes", 2, LONG_QUEUE)));
    }
  }
}
