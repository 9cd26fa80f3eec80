package org.segy.gateway.mcdata;

import java.util.List;
import java.util.Optional;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.keys.PayloadSignatures;
import org.segy.gateway.mcdata.wire.DataPayload;
import org.segy.gateway.mcdata.wire.MessageType;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.AuthenticatedPayload;
import org.segy.mikeysakke.mikey.ProtectedPayload;

/**
 * Removes the layers around one binary part: signatures, the hop's SPK, the end-to-end key, and a
 * clear DATA PAYLOAD used as a frame. Equipment nests them in different orders.
 */
final class Layers {
  private static final int MAX_LAYERS = 6;

  private final Hop hop;
  private final String sender;
  private final Optional<DataKeys> keys;
  private final PayloadSignatures signatures;

  /** What was inside, and what was around it. */
  static final class Core {
    private byte[] octets;
    private Optional<ProtectedPayload.Header> header = Optional.empty();
    private Optional<KeyId> key = Optional.empty();
    private boolean underSpk;
    private boolean framed;
    private boolean signed;

    private Core(byte[] octets) {
      this.octets = octets;
    }

    byte[] octets() {
      return octets.clone();
    }

    int size() {
      return octets.length;
    }

    int payloadId() {
      return header.map(ProtectedPayload.Header::payloadId).orElse(0);
    }

    int sequence() {
      return header.map(ProtectedPayload.Header::sequence).orElse(0);
    }

    boolean wasClear() {
      return header.isEmpty();
    }

    /** The end-to-end key, if it was under one. */
    Optional<KeyId> key() {
      return key;
    }

    boolean wasUnderSpk() {
      return underSpk;
    }

    boolean wasFramed() {
      return framed;
    }

    boolean isSigned() {
      return signed;
    }
  }

  Layers(Hop hop, String sender, Optional<DataKeys> keys, PayloadSignatures signatures) {
    this.hop = hop;
    this.sender = sender;
    this.keys = keys;
    this.signatures = signatures;
  }

  Core remove(byte[] part) throws RefusedException {
    Core core = new Core(part);
    for (int layer = 0; layer <= MAX_LAYERS; layer++) {
      // A later part of a series starts anywhere, and can look like anything.
      if (core.sequence() != 0 || !peel(core)) {
        return core;
      }
    }
    throw new RefusedException(
        Refusal.BAD_PAYLOAD, "a part has more than " + MAX_LAYERS + " layers");
  }

  private boolean peel(Core core) throws RefusedException {
    Optional<byte[]> framed = DataPayload.unframe(core.octets);
    if (framed.isPresent()) {
      core.octets = framed.get();
      core.framed = true;
    } else if (AuthenticatedPayload.isOne(core.octets)) {
      core.octets = signatures.verify(core.octets, hop.peer(), sender);
      core.signed = true;
    } else if (MessageType.isProtected(core.octets)) {
      decrypt(core);
    } else {
      return false;
    }
    return true;
  }

  private void decrypt(Core core) throws RefusedException {
    try {
      List<ProtectedPayload> readings = ProtectedPayload.readings(core.octets);
      if (readings.size() == 1 || !decrypts(readings.get(1), core)) {
        decrypt(readings.get(0), core);
      }
    } catch (MikeySakkeException e) {
      throw new RefusedException(Refusal.BAD_PAYLOAD, e.getMessage());
    }
  }

  private boolean decrypts(ProtectedPayload reading, Core core) throws RefusedException {
    try {
      decrypt(reading, core);
      return true;
    } catch (MikeySakkeException e) {
      return false;
    } catch (RefusedException e) {
      if (e.reason().kind() == Refusal.Kind.UNAVAILABLE) {
        throw e;
      }
      return false;
    }
  }

  private void decrypt(ProtectedPayload payload, Core core)
      throws MikeySakkeException, RefusedException {
    Optional<TransportedKey> spk =
        hop.signallingKey().filter(key -> key.id().equals(payload.dppkId()));
    if (spk.isPresent()) {
      core.octets = payload.open(spk.get().key());
      core.underSpk = true;
    } else {
      DataKeys endToEnd = keys.orElseThrow(() -> DataKeys.unknown(payload.dppkId(), hop.peer()));
      if (payload.keyMessage().isPresent()) {
        endToEnd.take(payload.keyMessage().get());
      }
      try (TransportedKey key = endToEnd.find(payload.dppkId())) {
        core.octets = payload.open(key.key());
      }
      core.key = Optional.of(payload.dppkId());
    }
    core.header = Optional.of(payload.header());
  }
}
