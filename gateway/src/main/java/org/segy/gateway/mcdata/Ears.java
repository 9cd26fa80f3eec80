package org.segy.gateway.mcdata;

import static org.segy.kms.text.Text.quote;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerData.EarProfile;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.mikey.Ear;

/** Verifies and issues Elements for Authenticating Requests, by each peer's own numbers. */
final class Ears {
  static final String MEDIA_TYPE = "application/vnd.3gpp.mc-signalling-ear";

  private final DataParts parts;

  /** What an EAR says of its sender's request, with roles by name and an MC service ID. */
  record Statement(
      Instant time,
      UUID id,
      String sourceRole,
      String targetRole,
      String target,
      Optional<Ear.Request> request) {}

  Ears(DataParts parts) {
    this.parts = parts;
  }

  /** Empty if there is no EAR, or no numbers to read it by. */
  Optional<Statement> verify(Optional<byte[]> signed, Passage passage) throws RefusedException {
    Peer from = passage.from();
    Optional<EarProfile> profile = from.data().ear();
    if (signed.isEmpty() && profile.filter(EarProfile::required).isPresent()) {
      throw bad(from + " must send an EAR");
    } else if (signed.isEmpty() || profile.isEmpty()) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          read(
              Ear.parse(parts.signatures().verify(signed.get(), from, passage.address().sender())),
              profile.get(),
              passage));
    } catch (MikeySakkeException e) {
      throw bad(e.getMessage());
    } catch (RefusedException e) {
      throw e.reason().kind() == Refusal.Kind.BAD_DATA
          ? bad("the EAR's signature fails: " + e.getMessage())
          : e;
    }
  }

  private Statement read(Ear ear, EarProfile profile, Passage passage) throws RefusedException {
    IdentityMap names = passage.from().identityMap();
    Address address = passage.address();
    String target = names.fromPeer(ear.target().uri());
    Instant now = parts.clock().instant();
    if (ear.type() != profile.type()) {
      throw bad("the EAR has the type " + ear.type() + ", not " + profile.type());
    } else if (!names.fromPeer(ear.source().uri()).equals(address.sender())
        || !(target.equals(address.addressee()) || address.group().equals(Optional.of(target)))) {
      throw bad(
          "the EAR is from %s to %s"
              .formatted(quote(ear.source().uri()), quote(ear.target().uri())));
    } else if (Duration.between(ear.time(), now).abs().compareTo(parts.clockWindow()) > 0) {
      throw bad("the EAR is dated " + ear.time() + ", outside the clock window");
    } else if (ear.request().flatMap(Ear.Request::expiry).filter(now::isAfter).isPresent()) {
      throw bad("the EAR's request has expired");
    }
    return new Statement(
        ear.time(),
        ear.id(),
        role(ear.source(), profile),
        role(ear.target(), profile),
        target,
        ear.request());
  }

  private static String role(Ear.Entity entity, EarProfile profile) throws RefusedException {
    return profile.roles().entrySet().stream()
        .filter(role -> role.getValue() == entity.role())
        .map(Map.Entry::getKey)
        .findFirst()
        .orElseThrow(() -> bad("the EAR has the unknown role " + entity.role()));
  }

  /**
   * A new EAR, signed as the stand-in, if the far peer has numbers and wants one. It keeps the ID
   * and the time, so that the recipient can still tell a replay.
   */
  Optional<byte[]> issue(Optional<Statement> verified, Passage passage) throws RefusedException {
    Peer to = passage.to();
    Optional<EarProfile> wanted =
        to.data().ear().filter(profile -> passage.vouches(profile.send(), verified.isPresent()));
    if (wanted.isEmpty()) {
      return Optional.empty();
    }
    Statement statement = verified.orElseGet(() -> interworking(passage.address()));
    String sender = passage.address().sender();
    Ear ear =
        new Ear(
            wanted.get().type(),
            statement.time,
            statement.id,
            entity(sender, statement.sourceRole, to),
            entity(statement.target, statement.targetRole, to),
            statement.request);
    try {
      return Optional.of(parts.signatures().sign(ear.encode(wanted.get().numbers()), sender, to));
    } catch (MikeySakkeException e) {
      throw bad(e.getMessage());
    }
  }

  /** The EAR part for the far peer: a new one, the same one if no name changes, or none. */
  List<Body> carry(Arrival arrival) throws RefusedException {
    Passage passage = arrival.passage();
    Address address = passage.address();
    boolean sameNames =
        Stream.concat(Stream.of(address.sender(), address.addressee()), address.group().stream())
            .allMatch(
                id ->
                    passage
                        .from()
                        .identityMap()
                        .toPeer(id)
                        .equals(passage.to().identityMap().toPeer(id)));
    Optional<byte[]> received =
        arrival.letter().parts(MEDIA_TYPE).stream().findFirst().map(Body::octets);
    return issue(arrival.ear(), passage)
        .or(() -> received.filter(octets -> sameNames))
        .map(octets -> Body.of(MEDIA_TYPE, octets))
        .stream()
        .toList();
  }

  /** All that the gateway can say of a sender who sent no EAR. */
  private Statement interworking(Address address) {
    return new Statement(
        parts.clock().instant(),
        UUID.randomUUID(),
        EarProfile.USER,
        address.group().isPresent() ? EarProfile.GROUP : EarProfile.USER,
        address.group().orElseGet(address::addressee),
        Optional.of(Ear.Request.INTERWORKING));
  }

  private static Ear.Entity entity(String id, String role, Peer peer) throws RefusedException {
    Integer number = peer.data().ear().orElseThrow().roles().get(role);
    if (number == null) {
      throw bad(peer + " has no number for the role " + quote(role));
    }
    return new Ear.Entity(number, peer.identityMap().toPeer(id));
  }

  private static RefusedException bad(String detail) {
    return new RefusedException(Refusal.BAD_EAR, detail);
  }
}
