package org.segy.gateway.gms;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.segy.gateway.policy.PartnerCertificate;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerGms;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KmsDomain;

/**
 * The key periods in which messages to one peer are to be wrapped. A message depends on both the
 * signer's period and the recipient's, so each change of either calls for another (RFC 6509 3.3).
 */
final class KeyPeriods {
  private static final Duration LEAD = Duration.ofHours(1);

  /**
   * A time to date messages with.
   *
   * @param numbers each KMS's period at that time
   * @param ahead whether the time is the start of a period that is still to come
   */
  record Dating(Instant time, List<Long> numbers, boolean ahead) {}

  private KeyPeriods() {}

  /** Now, and then each change that is near. */
  static List<Dating> datings(KmsDomain ours, Peer peer, Instant now) {
    List<KeyPeriod> periods =
        Stream.concat(
                Stream.of(ours),
                peer.keying().certificates().stream().map(PartnerCertificate::domain))
            .map(KmsDomain::period)
            .distinct()
            .toList();
    TreeSet<Instant> times = new TreeSet<>(List.of(now));
    for (KeyPeriod period : periods) {
      Instant change = period.startOf(period.numberAt(now) + 1);
      long lead = Math.min(LEAD.toSeconds(), period.seconds() / 4);
      // Such a peer keeps only the last message, so it must wait for the change itself.
      if (!change.minusSeconds(lead).isAfter(now) && !peer.gms().has(PeerGms.Option.SINGLE_GKTP)) {
        times.add(change);
      }
    }
    return times.stream()
        .map(
            time ->
                new Dating(
                    time,
                    periods.stream().map(period -> period.numberAt(time)).toList(),
                    time.isAfter(now)))
        .toList();
  }
}
