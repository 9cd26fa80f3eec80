package org.segy.gateway.mcdata;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.hops.Hops;
import org.segy.gateway.mcdata.files.FileRelay;
import org.segy.gateway.mcdata.wire.Signalling;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.sip.SipRequest;
import org.segy.mikeysakke.keys.TransportedKey;

/** The second half of a crossing: add the far peer's protection and dialect, and audit. */
final class Outbound {
  private final DataParts parts;
  private final Hops hops;
  private final FileRelay files;
  private final Routing routing;
  private final Wrapper wrapper;
  private final Ears ears;

  /**
   * What to send, now that its record is on disk.
   *
   * @param plain whether the far peer speaks plain SIP
   */
  record Dispatch(List<SipRequest> requests, boolean plain) {}

  /** The signalling of a message, and the other parts of each MESSAGE that it takes. */
  private record Content(List<Signalling> signalling, List<List<Body>> messages) {}

  Outbound(DataParts parts, Hops hops, FileRelay files) {
    this.parts = parts;
    this.hops = hops;
    this.files = files;
    this.routing = new Routing(parts);
    this.wrapper = new Wrapper(parts);
    this.ears = new Ears(parts);
  }

  /**
   * Blocks; for a file, until that is hosted.
   *
   * @param shortData present for a short message
   */
  Dispatch write(Arrival arrival, Optional<Series.Whole> shortData) throws RefusedException {
    Letter letter = arrival.letter();
    Passage passage = arrival.passage();
    try (Resources held = new Resources()) {
      Hop far = held.add(Dialect.openHop(hops, passage.to(), letter.kind().service));
      boolean plain = far.settings().isPlain();
      Content content = content(arrival, shortData, far, held);
      List<Body> ear = ears.carry(arrival);
      boolean signs =
          letter.signed() && passage.vouches(passage.to().data().signatures().send(), true);
      Dialect dialect = Dialect.of(far, passage.boundary(), parts);
      List<SipRequest> requests = new ArrayList<>();
      for (List<Body> bodies : content.messages) {
        Letter sent =
            new Letter(
                letter.envelope(),
                content.signalling,
                signs,
                Stream.concat(bodies.stream(), ear.stream()).toList());
        requests.add(dialect.write(sent).withHopsLeft(letter.envelope().hopsLeft() - 1));
      }
      AuditEvent event =
          arrival
              .describe(AuditEvent.of("data"))
              .with("signed", shortData.map(Series.Whole::signed).orElse(letter.signed()));
      parts.audit().record(List.of(event), routing.awaitNotifications(passage, letter));
      return new Dispatch(requests, plain);
    }
  }

  private Content content(
      Arrival arrival, Optional<Series.Whole> shortData, Hop far, Resources held)
      throws RefusedException {
    Letter letter = arrival.letter();
    Passage passage = arrival.passage();
    if (letter.kind().isNotification() || letter.kind().isLmr()) {
      List<Body> opaque =
          letter.parts(Kind.LMR_MEDIA_TYPE).stream()
              .map(part -> Body.of(Kind.LMR_MEDIA_TYPE, part.octets()))
              .toList();
      return new Content(letter.signalling(), List.of(opaque));
    }
    Optional<DataKeys> nearKeys = keys(passage.from(), arrival);
    Optional<DataKeys> farKeys = keys(passage.to(), arrival);
    Optional<TransportedKey> common =
        nearKeys.isPresent() && farKeys.isPresent()
            ? nearKeys.get().common(arrival.keyUsed()).map(held::add)
            : Optional.empty();
    Optional<DataKeys.Chosen> chosen =
        farKeys.isPresent()
            ? Optional.of(held.add(farKeys.get().choose(common)))
            : Optional.empty();
    if (shortData.isPresent()) {
      return new Content(
          letter.signalling(), wrapper.wrap(shortData.get(), chosen, !far.settings().isPlain()));
    }
    boolean sameKey =
        common.isPresent() && chosen.isPresent() && common.get().sameAs(chosen.get().key());
    Signalling offer =
        sameKey && !passage.to().data().files().alwaysHost()
            ? letter.signalling().get(0)
            : host(arrival, nearKeys, chosen);
    return new Content(
        List.of(offer), List.of(chosen.flatMap(DataKeys.Chosen::keyMessage).stream().toList()));
  }

  /** Empty if the content is in clear at that peer. */
  private Optional<DataKeys> keys(Peer peer, Arrival arrival) throws RefusedException {
    Passage passage = arrival.passage();
    boolean protectsFiles =
        switch (peer.data().files().protection()) {
          case SERIES -> true;
          case ONE_TO_ONE_SERIES -> passage.group().isEmpty();
          case NONE -> false;
        };
    return DataKeys.at(peer, hops.settings(peer.name()), passage, parts)
        .filter(keys -> protectsFiles || arrival.letter().kind() != Kind.FILE);
  }

  private Signalling host(Arrival arrival, Optional<DataKeys> near, Optional<DataKeys.Chosen> far)
      throws RefusedException {
    Passage passage = arrival.passage();
    Address address = passage.address();
    return files.carry(
        new FileRelay.Offer(
            arrival.letter().signalling().get(0),
            passage.from(),
            passage.to(),
            near.<FileRelay.KeyFinder>map(keys -> keys::find),
            far.map(DataKeys.Chosen::key),
            address.sender() + "\n" + address.group().orElseGet(address::addressee),
            arrival.describe(AuditEvent.of("file-hosted"))));
  }
}
