package org.segy.gateway.mcdata;

import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.calls.Affiliations;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.mcdata.Address.Leg;
import org.segy.gateway.mcdata.wire.MessageType;
import org.segy.gateway.mcdata.wire.Signalling;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.McInfo;
import org.segy.gateway.signalling.McInfo.Field;
import org.segy.gateway.signalling.McService;
import org.segy.gateway.signalling.Multipart;
import org.segy.gateway.signalling.ResourceLists;
import org.segy.gateway.sip.SipRequest;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.ProtectedPayload;

/** MCData signalling (TS 24.282): the parties are in XML, and binary parts are under the SPK. */
final class McDialect implements Dialect {
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Hop hop;
  private final DataParts parts;
  private final IdentityMap names;

  McDialect(Hop hop, DataParts parts) {
    this.hop = hop;
    this.parts = parts;
    this.names = hop.peer().identityMap();
  }

  /** It has to be known before the XML can be opened. */
  static McService serviceOf(SipRequest message) throws RefusedException {
    return Multipart.find(Multipart.split(message.body()), McService.MCPTT.infoType()).isPresent()
        ? McService.MCPTT
        : McService.MCDATA;
  }

  @Override
  public Letter read(SipRequest message) throws RefusedException {
    McService service = serviceOf(message);
    List<Body> bodies = hop.open(message.body());
    boolean lmr = Multipart.find(bodies, Kind.LMR_MEDIA_TYPE).isPresent();
    List<Body> signalling = bodies.stream().filter(part -> part.is(Signalling.MEDIA_TYPE)).toList();
    McInfo info = McInfo.find(bodies, service);
    if (service == McService.MCPTT && !lmr) {
      throw new RefusedException(
          Refusal.UNSUPPORTED_CONTENT, "of MCPTT's messages, only interworking data is carried");
    } else if (lmr == !signalling.isEmpty() || (info.isEmpty() && !lmr)) {
      throw new RefusedException(
          Refusal.MISSING_BODY,
          "the MESSAGE needs an info body, and either signalling or interworking data");
    }
    Address address = address(info, ResourceLists.find(bodies), lmr);
    List<Signalling> messages = new ArrayList<>();
    boolean signed = !lmr;
    for (Body part : signalling) {
      Layers.Core core = openSignalling(part, address.sender());
      messages.add(Signalling.parse(core.octets()).renamed(names::fromPeer));
      signed &= core.isSigned();
    }
    Kind lmrKind = service == McService.MCPTT ? Kind.LMR_KEYS_OVER_MCPTT : Kind.LMR_KEYS;
    Envelope envelope =
        new Envelope(
            lmr ? lmrKind : kindOf(messages), address, info, message.headers(), message.hopsLeft());
    return new Letter(envelope, messages, signed, bodies);
  }

  /** A controlling function names the recipient in the info body; whoever asks one sends a list. */
  private Address address(McInfo info, List<String> listed, boolean lmr) throws RefusedException {
    Optional<String> named = info.get(Field.REQUEST_URI).map(names::fromPeer);
    Optional<String> group = info.get(Field.CALLING_GROUP).map(names::fromPeer);
    boolean toGroup =
        named.isPresent()
            && (named.equals(group)
                || (group.isEmpty()
                    && (info.get(Field.TYPE).orElse("").startsWith("group-")
                        || parts.groups().find(named.get()).isPresent())));
    Leg leg = named.isPresent() && !toGroup ? Leg.TO_RECIPIENT : Leg.TO_CONTROLLER;
    if (leg == Leg.TO_CONTROLLER && (listed.size() > 1 || (listed.isEmpty() && !toGroup))) {
      throw new RefusedException(
          Refusal.NO_CALLED_PARTY, "the MESSAGE lists " + listed.size() + " recipients, not one");
    }
    // A home speaks for the group when it aggregates notifications.
    String sender =
        info.get(Field.CALLING_USER)
            .map(names::fromPeer)
            .filter(id -> !id.equals(Address.SERVER))
            .or(() -> group.filter(id -> leg == Leg.TO_RECIPIENT))
            .or(() -> Optional.of(Address.SERVER).filter(server -> lmr))
            .orElseThrow(
                () ->
                    new RefusedException(
                        Refusal.UNKNOWN_CALLER, "the MESSAGE has no calling-user-id"));
    return new Address(
        sender,
        leg == Leg.TO_RECIPIENT ? named : listed.stream().findFirst().map(names::fromPeer),
        toGroup ? named : group,
        leg);
  }

  private Layers.Core openSignalling(Body part, String sender) throws RefusedException {
    Layers.Core core;
    try {
      core = new Layers(hop, sender, Optional.empty(), parts.signatures()).remove(part.octets());
    } catch (RefusedException e) {
      boolean undecrypted = e.reason() == Refusal.BAD_PAYLOAD || e.reason() == Refusal.UNKNOWN_KEY;
      throw undecrypted ? new RefusedException(Refusal.BAD_SIGNALLING, e.getMessage()) : e;
    }
    if (hop.signallingKey().isPresent() && !core.wasUnderSpk()) {
      throw new RefusedException(
          Refusal.BAD_SIGNALLING, "the signalling part is not under the SPK");
    }
    return core;
  }

  private static Kind kindOf(List<Signalling> messages) throws RefusedException {
    MessageType type = messages.get(0).header().type();
    if ((messages.size() > 1 && !type.isNotification())
        || messages.stream().anyMatch(message -> message.header().type() != type)) {
      throw new RefusedException(
          Refusal.MALFORMED, "only notifications of one type can share a MESSAGE");
    }
    return Kind.of(type);
  }

  @Override
  public SipRequest write(Letter letter) throws RefusedException {
    Address address = letter.address();
    Leg usual = hop.settings().controlsCalls() ? Leg.TO_CONTROLLER : Leg.TO_RECIPIENT;
    Leg leg = address.leg() == Leg.EITHER ? usual : address.leg();
    List<Body> bodies = new ArrayList<>();
    bodies.add(info(letter, leg).toBody(letter.kind().service));
    if (leg == Leg.TO_CONTROLLER && address.recipient().isPresent()) {
      bodies.add(ResourceLists.toBody(List.of(names.toPeer(address.addressee()))));
    }
    for (Signalling message : letter.signalling()) {
      bodies.add(Body.of(Signalling.MEDIA_TYPE, sealSignalling(message, letter)));
    }
    bodies.addAll(letter.parts());
    return hop.request(
        "MESSAGE", letter.kind().service, letter.envelope().headers(), hop.seal(bodies));
  }

  private McInfo info(Letter letter, Leg leg) {
    Address address = letter.address();
    McInfo info = letter.envelope().details();
    if (!address.sender().equals(Address.SERVER)) {
      info = info.with(Field.CALLING_USER, names.toPeer(address.sender()));
    }
    if (leg == Leg.TO_RECIPIENT || address.recipient().isEmpty()) {
      info = info.with(Field.REQUEST_URI, names.toPeer(address.addressee()));
    }
    if (address.group().isPresent() && address.recipient().isPresent()) {
      info = info.with(Field.CALLING_GROUP, names.toPeer(address.group().get()));
    } else if (address.group().isPresent() && info.get(Field.CLIENT_ID).isEmpty()) {
      info =
          info.with(
              Field.CLIENT_ID,
              new Affiliations.Seat(address.addressee(), address.sender()).standInClient());
    }
    if (letter.kind() == Kind.SHORT_DATA || letter.kind() == Kind.FILE) {
      String type =
          (address.group().isPresent() ? "group-" : "one-to-one-")
              + (letter.kind() == Kind.FILE ? "fd" : "sds");
      info = info.with(Field.TYPE, type);
      // It tells the recipient where to send its notifications.
      info =
          leg == Leg.TO_RECIPIENT
              ? info.with(Field.CONTROLLER_PSI, hop.settings().gatewayPsi())
              : info;
    }
    return info;
  }

  private byte[] sealSignalling(Signalling message, Letter letter) throws RefusedException {
    String sender = letter.address().sender();
    boolean needsSender = letter.kind().isNotification() && message.sender().isEmpty();
    byte[] octets =
        (needsSender ? message.withSender(sender) : message).renamed(names::toPeer).encode();
    Optional<TransportedKey> spk = hop.signallingKey();
    if (spk.isPresent()) {
      var header =
          new ProtectedPayload.Header(
              message.header().type().whenProtected(), parts.clock().instant());
      try {
        octets =
            ProtectedPayload.seal(
                header,
                hop.peer().data().payloads().form(),
                spk.get().key(),
                spk.get().id(),
                octets,
                RANDOM);
      } catch (MikeySakkeException e) {
        throw new RefusedException(Refusal.MESSAGE_TOO_LARGE, e.getMessage());
      }
    }
    return letter.signed() ? parts.signatures().sign(octets, sender, hop.peer()) : octets;
  }
}
