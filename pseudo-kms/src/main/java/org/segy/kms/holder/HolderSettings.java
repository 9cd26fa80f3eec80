package org.segy.kms.holder;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a key holder is told by its configuration.
 *
 * @param generations the older first
 * @param clients those who share a transport key with the pseudo-KMS, by URI
 * @param state absent when the key holder is part of the gateway's process
 */
public record HolderSettings(
    List<KmsSettings> generations, Map<String, KmsClient> clients, Optional<HolderState> state) {
  public HolderSettings {
    generations = List.copyOf(generations);
    clients = Map.copyOf(clients);
  }

  /** The generation that is in use outside a roll-over, and the older one during it. */
  public KmsSettings current() {
    return generations.get(0);
  }
}
