package org.segy.gateway.mcdata;

import java.util.Optional;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.mikey.AuthenticatedMonp;
import org.segy.mikeysakke.mikey.AuthenticatedPayload;
import org.segy.mikeysakke.mikey.Ear;

/**
 * Re-authenticates off-network messages (TS 33.180 9.6.5.3) for whatever carries them between
 * peers. The MONP message itself is never read or changed.
 */
public final class MonpRelay {
  private final DataParts parts;
  private final Routing routing;
  private final Ears ears;

  /**
   * Names in the sending peer's own naming. The EAR supplies the first two, if there is one.
   *
   * @param member who is to get the message, when the peer is the target group's home
   */
  public record Parties(
      Optional<String> source, Optional<String> target, Optional<String> member) {}

  MonpRelay(DataParts parts) {
    this.parts = parts;
    this.routing = new Routing(parts);
    this.ears = new Ears(parts);
  }

  /** Verifies and removes the sender's EAR, and adds the far peer's. It blocks, and audits. */
  public byte[] carry(Peer from, byte[] octets, Parties parties) throws RefusedException {
    AuditEvent event = AuditEvent.of("monp").from(from.name());
    try {
      Optional<AuthenticatedMonp> signed = AuthenticatedMonp.find(octets);
      requireReadable(from, octets, signed);
      Address address = address(from, signed, parties);
      event = address.describe(event);
      Passage passage = routing.route(parts.boundary().get(), from, address);
      event = event.to(passage.to().name());
      Optional<byte[]> ear =
          ears.issue(ears.verify(signed.map(AuthenticatedMonp::signedEar), passage), passage);
      byte[] message = signed.map(AuthenticatedMonp::message).orElse(octets);
      byte[] result =
          ear.isPresent()
              ? AuthenticatedMonp.join(
                  message, passage.to().data().ear().orElseThrow().monpIei(), ear.get())
              : message;
      parts.audit().record(event.with("signed", signed.isPresent()));
      return result;
    } catch (MikeySakkeException e) {
      throw refused(event, new RefusedException(e));
    } catch (RefusedException e) {
      throw refused(event, e);
    }
  }

  private static void requireReadable(Peer from, byte[] octets, Optional<AuthenticatedMonp> signed)
      throws RefusedException {
    if (octets.length == 0) {
      throw new RefusedException(Refusal.MALFORMED, "the body is empty");
    } else if (signed.isPresent()
        && from.data().ear().filter(profile -> profile.monpIei() == signed.get().iei()).isEmpty()) {
      throw new RefusedException(
          Refusal.BAD_EAR,
          "the EAR has the IEI %d, which is not the data.ear.monp-iei of %s"
              .formatted(signed.get().iei(), from));
    }
  }

  /** The EAR is only a hint here: its signature and its names are checked against the result. */
  private Address address(Peer from, Optional<AuthenticatedMonp> signed, Parties parties)
      throws MikeySakkeException, RefusedException {
    Optional<Ear> ear =
        signed.isPresent()
            ? Optional.of(
                Ear.parse(AuthenticatedPayload.parse(signed.get().signedEar()).original()))
            : Optional.empty();
    IdentityMap names = from.identityMap();
    Optional<String> source =
        parties
            .source
            .or(() -> ear.map(given -> given.source().uri()))
            .filter(name -> !name.equals(Address.SERVER));
    Optional<String> target =
        parties.target.or(() -> ear.map(given -> given.target().uri())).map(names::fromPeer);
    if (source.isEmpty() || target.isEmpty()) {
      throw new RefusedException(
          Refusal.MALFORMED, "a message with no EAR needs a source and a target");
    }
    Optional<String> group = target.filter(id -> parts.groups().find(id).isPresent());
    String addressee =
        parties
            .member
            .filter(member -> group.isPresent())
            .map(names::fromPeer)
            .orElse(target.get());
    return Address.of(names.fromPeer(source.get()), addressee, group);
  }

  private RefusedException refused(AuditEvent attempt, RefusedException refusal) {
    parts.audit().refused(attempt, refusal);
    return refusal;
  }
}
