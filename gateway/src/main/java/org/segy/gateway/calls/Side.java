package org.segy.gateway.calls;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.media.FloorControl;
import org.segy.gateway.media.FloorControl.Role;
import org.segy.gateway.media.Leg;
import org.segy.gateway.media.LegDescription;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Codec;
import org.segy.gateway.signalling.FloorParameters;
import org.segy.gateway.signalling.MediaSection;
import org.segy.gateway.signalling.MediaSection.Floor;
import org.segy.gateway.signalling.MediaSection.Speech;
import org.segy.gateway.signalling.Sdp;

/**
 * The half of a call that faces one peer: its offers and answers, and its leg of the relay. It
 * knows nothing of the other half but {@link Terms}. The leg changes only when an offer has been
 * answered, so a refused offer leaves the call as it was.
 */
final class Side {
  private final Hop hop;
  private final Dialect dialect;
  private final MediaSecurity security;
  private final Leg leg;
  private final Role role;
  private final UnaryOperator<String> fromOtherSide;
  private final Plan.LegRules rules;
  private final LocalSdp local;
  private String user = "";
  private Marks marks = Marks.NONE;
  private List<MediaSection> offered = List.of();
  private @Nullable Sdp peers;

  /**
   * A side that has yet to hear from its peer.
   *
   * @param role what the gateway is to this peer in floor control
   * @param otherNames the identity map of the peer on the other side
   */
  Side(
      Hop hop,
      Dialect dialect,
      MediaSecurity security,
      Leg leg,
      Role role,
      IdentityMap otherNames,
      Plan.LegRules rules) {
    this.hop = hop;
    this.dialect = dialect;
    this.security = security;
    this.leg = leg;
    this.role = role;
    this.rules = rules;
    this.fromOtherSide = name -> hop.peer().identityMap().toPeer(otherNames.fromPeer(name));
    this.local = new LocalSdp(leg.localAddress());
  }

  Hop hop() {
    return hop;
  }

  Dialect dialect() {
    return dialect;
  }

  MediaSecurity security() {
    return security;
  }

  /** Names the peer's user, by MC service ID. */
  void serve(String id) {
    user = id;
  }

  void mark(Marks later) {
    marks = marks.updatedBy(later);
  }

  Marks marks() {
    return marks;
  }

  boolean isUrgent() {
    return marks.isUrgent();
  }

  /** The peer's SDP as last agreed. */
  Sdp peers() {
    return Objects.requireNonNull(peers);
  }

  boolean isAgreed() {
    return peers != null;
  }

  /** Safe on any thread. */
  Body description() {
    return local.current();
  }

  /** Checks an offer or answer of the peer's, and gives what the other side is to know of it. */
  Terms check(Sdp sdp) throws RefusedException {
    Speech speech =
        sdp.speech().orElseThrow(() -> unacceptable("the SDP has no RTP/AVP or RTP/SAVP audio"));
    if (speech.codecs().stream().noneMatch(Codec::isSpeech)) {
      throw new RefusedException(Refusal.NO_COMMON_CODEC, "the SDP describes no speech codec");
    } else if (wasSecure() && !speech.secure()) {
      throw unacceptable("the SDP falls back from RTP/SAVP to RTP/AVP");
    }
    checkAddress(speech.rtp());
    checkAddress(speech.rtcp());
    if (floorOf(sdp).isPresent()) {
      checkAddress(floorOf(sdp).get().address());
    }
    security.check(sdp);
    return Terms.of(speech, floorOf(sdp), !dialect.hasFloorControl());
  }

  private boolean wasSecure() {
    List<MediaSection> ours = isAgreed() ? local.agreed() : offered;
    return ours.stream().anyMatch(section -> section instanceof Speech speech && speech.secure());
  }

  /** A peer must not have the gateway send to the gateway's own host, or to many. */
  private void checkAddress(InetSocketAddress remote) throws RefusedException {
    InetAddress address = remote.getAddress();
    InetAddress own = leg.localAddress();
    if (!address.isAnyLocalAddress()
        && (address.isMulticastAddress()
            || address.getAddress().length != own.getAddress().length
            || (address.isLoopbackAddress() && !own.isLoopbackAddress()))) {
      throw unacceptable(
          "media cannot go from " + own.getHostAddress() + " to " + address.getHostAddress());
    }
  }

  /** Offers the peer what the other side has. Only the first offer can add floor control. */
  Body offer(Terms terms, Optional<byte[]> keyMessage) throws RefusedException {
    Speech speech = speech(terms, isAgreed() ? wasSecure() : security.isSecure(), Optional.empty());
    Floor floor = floor(terms.floor().orElse(FloorParameters.NONE));
    if (isAgreed()) {
      offered = LocalSdp.arrange(local.agreed(), speech, floorOf(peers()).map(theirs -> floor));
    } else {
      boolean wanted =
          dialect.hasFloorControl() && (terms.floor().isPresent() || terms.needsFloorStandIn());
      offered = wanted ? List.of(speech, floor) : List.of(speech);
    }
    return local.write(offered, keyMessage);
  }

  /** Takes the peer's answer, which has been checked, to the last offer. */
  void answered(Sdp answer) throws RefusedException {
    Optional<Floor> floor = floorIn(answer, offered);
    boolean granted = floor.filter(theirs -> theirs.parameters().granted()).isPresent();
    describe(answer, floor, role == Role.PARTICIPANT && granted);
    List<MediaSection> sections = new ArrayList<>();
    for (MediaSection section : offered) {
      if (section instanceof Speech speech) {
        sections.add(speech.withCrypto(security.crypto(Optional.empty())));
      } else {
        sections.add(floor.isPresent() ? section : section.declined());
      }
    }
    local.agree(sections);
  }

  /**
   * Takes the peer's answer to {@link #description}, which may move its media or change its key.
   */
  void refreshed(Sdp answer) throws RefusedException {
    check(answer);
    describe(answer, floorIn(answer, local.agreed()), false);
  }

  /** Answers the peer's offer, which has been checked, with what the other side has accepted. */
  Body answer(Sdp offer, Terms terms, Optional<byte[]> keyMessage) throws RefusedException {
    Speech speech = speech(terms, offer.speech().orElseThrow().secure(), Optional.of(offer));
    Optional<Floor> floor =
        floorOf(offer).map(asked -> floor(terms.floor().orElseGet(() -> standIn(asked))));
    describe(offer, floorOf(offer), floorOf(offer).filter(this::asksForFloor).isPresent());
    local.agree(LocalSdp.arrange(offer.sections(), speech, floor));
    return local.write(local.agreed(), keyMessage);
  }

  /** What the gateway itself agrees to, when the other side has no floor control. */
  private FloorParameters standIn(Floor asked) {
    boolean implicit = asksForFloor(asked) && !isAgreed();
    return new FloorParameters(
        false, asked.parameters().priority(), false, implicit, Optional.empty(), Optional.empty());
  }

  private boolean asksForFloor(Floor offer) {
    return role == Role.SERVER && offer.parameters().implicitRequest();
  }

  private Speech speech(Terms terms, boolean secure, Optional<Sdp> peersOffer)
      throws RefusedException {
    return new Speech(
        new InetSocketAddress(leg.localAddress(), leg.rtpPort()),
        new InetSocketAddress(leg.localAddress(), leg.rtcpPort()),
        secure,
        terms.codecs(),
        terms.direction(),
        terms.packetTime(),
        terms.maxPacketTime(),
        security.crypto(peersOffer));
  }

  private Floor floor(FloorParameters parameters) {
    return new Floor(new InetSocketAddress(leg.localAddress(), leg.floorPort()), parameters);
  }

  private Optional<Floor> floorOf(Sdp sdp) {
    return sdp.floor().filter(floor -> dialect.hasFloorControl());
  }

  /** An answer cannot add floor control that was not offered. */
  private Optional<Floor> floorIn(Sdp answer, List<MediaSection> offer) {
    return floorOf(answer).filter(floor -> offer.stream().anyMatch(Floor.class::isInstance));
  }

  /** The floor is given away only by the first SDP: a later one merely repeats it. */
  private void describe(Sdp sdp, Optional<Floor> control, boolean givenAway)
      throws RefusedException {
    Speech speech = sdp.speech().orElseThrow();
    HopSettings.Media settings = hop.settings().media();
    LegDescription description =
        new LegDescription(speech.rtp(), security.agree(sdp))
            .rtcp(speech.rtcp())
            .direction(speech.direction().sends(), speech.direction().receives())
            .talker(hop.peer().identityMap().toPeer(user))
            .mayTalk(rules.mayTalk())
            .identities(fromOtherSide)
            .clockRate(
                speech.codecs().stream()
                    .filter(Codec::isSpeech)
                    .findFirst()
                    .orElseThrow()
                    .clockRate());
    control.ifPresent(floor -> describe(description, floor, givenAway && !isAgreed()));
    hop.floorKey()
        .filter(spk -> rules.protectsFloor())
        .ifPresent(spk -> description.spk(spk, settings.csIds().spk()));
    leg.describe(settings.anySourcePort() ? description.anySourcePort() : description);
    peers = sdp;
  }

  private void describe(LegDescription description, Floor floor, boolean implicit) {
    FloorParameters parameters = floor.parameters();
    parameters.audioSsrc().ifPresent(description::speechSsrc);
    description.floor(
        new FloorControl(
            floor.address(),
            parameters.floorSsrc().map(OptionalInt::of).orElse(OptionalInt.empty()),
            role,
            implicit,
            parameters.priority().orElse(0),
            marks.floorIndicator()));
  }

  private static RefusedException unacceptable(String detail) {
    return new RefusedException(Refusal.UNACCEPTABLE_MEDIA, detail);
  }
}
