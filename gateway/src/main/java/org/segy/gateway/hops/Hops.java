package org.segy.gateway.hops;

import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.keys.KeyId;

/** Gives out the {@link Hop} to each peer that has a SIP address. */
public final class Hops {

  private final Spks spks;
  private volatile Map<String, HopSettings> settings;

  public Hops(Map<String, HopSettings> settings, Spks spks) {
    this.settings = Map.copyOf(settings);
    this.spks = spks;
  }

  /** Takes up a new configuration. A hop that is open keeps the old. */
  public void follow(Map<String, HopSettings> next) {
    settings = Map.copyOf(next);
  }

  /** Never blocks. The caller closes the hop. */
  public Hop open(Peer peer) throws RefusedException {
    return open(peer, settings(peer.name()));
  }

  /** For a service whose servers have PSIs of their own. */
  public Hop open(Peer peer, HopSettings hop) throws RefusedException {
    return new Hop(
        peer,
        hop,
        hop.spk().uses().isEmpty() ? Optional.empty() : Optional.of(spks.copyFor(peer.name())));
  }

  /** Empty for a peer with no SIP address. */
  public Optional<HopSettings> find(String peer) {
    return Optional.ofNullable(settings.get(peer));
  }

  public HopSettings settings(String peer) throws RefusedException {
    return find(peer)
        .orElseThrow(() -> new RefusedException(Refusal.NO_ROUTE, peer + " has no SIP address"));
  }

  /** Takes up what {@code segy spk} has changed. It blocks, and only one thread may call it. */
  public void loadSpks(Consumer<KeyId> loaded) throws RefusedException {
    for (Map.Entry<String, HopSettings> peer : settings.entrySet()) {
      if (!peer.getValue().spk().uses().isEmpty()) {
        spks.load(peer.getKey()).ifPresent(loaded);
      }
    }
  }
}
