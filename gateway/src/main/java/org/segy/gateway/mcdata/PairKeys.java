package org.segy.gateway.mcdata;

import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.keys.Claims;
import org.segy.gateway.keys.KeyOpener;
import org.segy.gateway.keys.Parcel;
import org.segy.gateway.keys.Recipient;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.PartnerCertificate;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.store.DataKeyTable;
import org.segy.gateway.store.DataKeyTable.Origin;
import org.segy.gateway.store.DataKeyTable.Pair;
import org.segy.gateway.store.DataKeyTable.Row;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.OpenedMessage;

/**
 * The PCKs between one of a peer's users and one far user. After the first message only the key's
 * ID is sent, in either direction, so they are sealed in the store.
 */
final class PairKeys implements DataKeys {
  /** How long a key is kept after its last use. */
  static final Duration KEPT = Duration.ofDays(90);

  /** How long the gateway sends under a key that it has made. */
  private static final Duration SENDING = Duration.ofDays(7);

  private static final Duration USE_RESOLUTION = Duration.ofDays(1);
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final HexFormat HEX = HexFormat.of();

  private final DataParts parts;
  private final Passage passage;
  private final Peer peer;
  private final Pair pair;
  private final Instant now;

  PairKeys(DataParts parts, Passage passage, Peer peer, Pair pair) {
    this.parts = parts;
    this.passage = passage;
    this.peer = peer;
    this.pair = pair;
    this.now = parts.clock().instant();
  }

  /** A redelivery repeats its I_MESSAGE. That is no replay, and costs no pairing. */
  @Override
  public KeyId take(byte[] keyMessage) throws RefusedException {
    IMessage message = parse(keyMessage);
    String digest = HEX.formatHex(message.replayDigest());
    Optional<Row> known = row(message.csbId());
    if (known.isPresent() && known.get().message().equals(digest)) {
      return message.csbId();
    }
    KeyOpener opener = parts.keyring().opener();
    IdentityMap names = peer.identityMap();
    Claims claims = Claims.of(peer, names.toPeer(pair.own()), names.toPeer(pair.far()));
    try (OpenedMessage opened =
        opener.open(opener.authenticate(message, claims, passage.boundary()))) {
      if (known.isPresent()) {
        requireSame(known.get(), opened.key());
      }
      save(
          opened.key(),
          known.map(Row::origin).orElse(Origin.PEER),
          digest,
          known.map(Row::made).orElse(now));
    }
    return message.csbId();
  }

  /** Whatever is wrong with it, TS 24.282 has one answer. */
  private static IMessage parse(byte[] octets) throws RefusedException {
    IMessage message;
    try {
      boolean isText = octets.length > 0 && octets[0] == 'A';
      message = IMessage.parse(isText ? Base64.getMimeDecoder().decode(octets) : octets);
    } catch (MikeySakkeException | IllegalArgumentException e) {
      throw new RefusedException(Refusal.MALFORMED_KEY, String.valueOf(e.getMessage()));
    }
    if (message.keyType() != KeyType.PCK) {
      throw new RefusedException(
          Refusal.KEY_MISSING, "the I_MESSAGE holds a " + message.keyType() + ", not a PCK");
    }
    return message;
  }

  @Override
  public TransportedKey find(KeyId id) throws RefusedException {
    return use(row(id).orElseThrow(() -> DataKeys.unknown(id, peer)));
  }

  /** A key that the gateway made for one side stays on that side. */
  @Override
  public Optional<TransportedKey> common(Optional<KeyId> used) throws RefusedException {
    Optional<Row> row =
        used.isPresent() && passage.sharesKeys() ? row(used.get()) : Optional.empty();
    return row.isPresent() && row.get().origin() != Origin.GATEWAY
        ? Optional.of(use(row.get()))
        : Optional.empty();
  }

  @Override
  public Chosen choose(Optional<TransportedKey> common) throws RefusedException {
    Optional<Row> known = common.isPresent() ? row(common.get().id()) : newestOwn();
    if (known.isPresent() && common.isPresent()) {
      requireSame(known.get(), common.get());
    }
    try (TransportedKey key =
        known.isPresent()
            ? use(known.get())
            : common
                .map(TransportedKey::copy)
                .orElseGet(() -> TransportedKey.random(KeyType.PCK, RANDOM))) {
      // Only its own I_MESSAGE shows that the peer has a key, since a message can be lost.
      boolean peerHasIt = known.isPresent() && !known.get().message().isEmpty();
      Optional<Body> message = peerHasIt ? Optional.empty() : Optional.of(wrap(key));
      if (known.isEmpty()) {
        save(key, common.isPresent() ? Origin.FAR_USER : Origin.GATEWAY, "", now);
      }
      return new Chosen(key.copy(), message);
    }
  }

  /** Made anew each time, so that its timestamp and key period are the present ones. */
  private Body wrap(TransportedKey key) throws RefusedException {
    Parcel parcel = new Parcel(key, Optional.empty(), pair.far(), now);
    return Body.of(
        KEY_MESSAGE_TYPE, parts.keyring().wrapper().wrap(parcel, new Recipient(pair.own(), peer)));
  }

  private Optional<Row> newestOwn() throws RefusedException {
    return rows()
        .filter(row -> row.origin() == Origin.GATEWAY && row.made().plus(SENDING).isAfter(now))
        .findFirst();
  }

  private Optional<Row> row(KeyId id) throws RefusedException {
    return rows().filter(row -> row.id().equals(id)).findFirst();
  }

  private Stream<Row> rows() throws RefusedException {
    return parts.store().read(transaction -> DataKeyTable.of(transaction, pair)).stream()
        .filter(this::isTrusted);
  }

  /** A key goes when a certificate that stood behind it is revoked, or the last of them ends. */
  private boolean isTrusted(Row row) {
    List<PartnerCertificate> behind =
        vouchers()
            .filter(entry -> row.certificates().contains(entry.certificate().fingerprint()))
            .toList();
    return behind.stream().noneMatch(PartnerCertificate::revoked)
        && behind.stream().anyMatch(entry -> entry.usableAt(now));
  }

  private Stream<PartnerCertificate> vouchers() {
    return peer.keying().certificates().stream()
        .filter(entry -> entry.identities().contains(pair.own()));
  }

  private void requireSame(Row row, TransportedKey key) throws RefusedException {
    try (TransportedKey held = use(row)) {
      if (!held.key().sameAs(key.key())) {
        throw new RefusedException(
            Refusal.KEY_CONFLICT, "these users already have another PCK with the ID " + key.id());
      }
    }
  }

  private TransportedKey use(Row row) throws RefusedException {
    if (row.used().plus(USE_RESOLUTION).isBefore(now)) {
      parts.store().write(transaction -> DataKeyTable.touch(transaction, row, now));
    }
    try (Secret record =
        parts.keyring().kms().unseal(PairKeyRecord.context(row), HEX.parseHex(row.sealed()))) {
      return PairKeyRecord.decode(record, row.id());
    }
  }

  private void save(TransportedKey key, Origin origin, String message, Instant made)
      throws RefusedException {
    String certificates =
        vouchers()
            .filter(entry -> entry.usableAt(now))
            .map(entry -> entry.certificate().fingerprint())
            .collect(Collectors.joining(" "));
    Row row = new Row(pair, key.id(), origin, certificates, message, made, now, "");
    AuditEvent event =
        passage
            .address()
            .describe(AuditEvent.of("data-key").from(passage.from().name()).to(passage.to().name()))
            .with("key_id", key.id())
            .with("held_for", peer);
    try (Secret record = PairKeyRecord.encode(key)) {
      Row sealed =
          row.withSealed(
              HEX.formatHex(parts.keyring().kms().seal(PairKeyRecord.context(row), record)));
      parts.audit().record(List.of(event), transaction -> DataKeyTable.put(transaction, sealed));
    }
  }
}
