package org.segy.gateway.calls;

import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.hops.Hop;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.keys.AuthenticMessage;
import org.segy.gateway.keys.Claims;
import org.segy.gateway.keys.Parcel;
import org.segy.gateway.keys.Recipient;
import org.segy.gateway.media.SpeechProtection;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.KmsRedirect;
import org.segy.gateway.signalling.Sdp;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.OpenedMessage;

/** SRTP under a private call key, which travels in an I_MESSAGE in the SDP (TS 33.180 7.2). */
final class PckSecurity implements MediaSecurity {
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Keyring keyring;
  private final Boundary boundary;
  private final Hop hop;
  private final boolean peerIsCaller;
  private final boolean firstToAnswer;
  private @Nullable TransportedKey pck;
  private byte[] keyMessage = new byte[0];
  private List<Body> redirect = List.of();

  PckSecurity(
      Keyring keyring, Boundary boundary, Hop hop, boolean peerIsCaller, boolean firstToAnswer) {
    this.keyring = keyring;
    this.boundary = boundary;
    this.hop = hop;
    this.peerIsCaller = peerIsCaller;
    this.firstToAnswer = firstToAnswer;
  }

  @Override
  public boolean isSecure() {
    return true;
  }

  /** A later SDP may repeat the I_MESSAGE. To ignore another one would leave the call silent. */
  @Override
  public void check(Sdp peers) throws RefusedException {
    if (pck != null && !Arrays.equals(peers.keyMessage().orElse(keyMessage), keyMessage)) {
      throw new RefusedException(Refusal.UNACCEPTABLE_MEDIA, "the PCK cannot change during a call");
    }
  }

  @Override
  public SpeechProtection agree(Sdp peers) {
    HopSettings.CsIds ids = hop.settings().media().csIds();
    return new SpeechProtection.Pck(
        Objects.requireNonNull(pck),
        peerIsCaller ? ids.callee() : ids.caller(),
        peerIsCaller ? ids.caller() : ids.callee(),
        firstToAnswer);
  }

  @Override
  public Optional<Received> takeKey(Sdp peers, String initiator, String responder)
      throws RefusedException {
    keyMessage =
        peers
            .keyMessage()
            .orElseThrow(
                () ->
                    new RefusedException(
                        Refusal.KEY_MISSING, "the SDP has no a=key-mgmt:mikey line"));
    Peer peer = hop.peer();
    AuthenticMessage authentic =
        authenticate(
            parse(keyMessage),
            peer.identityMap().toPeer(initiator),
            peer.identityMap().toPeer(responder));
    try (OpenedMessage opened = keyring.opener().open(authentic)) {
      pck = opened.key().copy();
      return Optional.of(new Received(pck, keyring.opener().useOnce(authentic)));
    }
  }

  private IMessage parse(byte[] octets) throws RefusedException {
    try {
      IMessage message = IMessage.parse(octets);
      message.checkMediaProfile(hop.peer().keying().quirks());
      if (message.keyType() != KeyType.PCK) {
        throw new RefusedException(
            Refusal.KEY_MISSING, "the SDP holds a " + message.keyType() + ", not a PCK");
      }
      return message;
    } catch (MikeySakkeException e) {
      // Whatever is wrong with it, TS 24.379 has one answer.
      Refusal reason = Refusal.of(e.defect());
      throw new RefusedException(
          reason.kind() == Refusal.Kind.BAD_KEY_MESSAGE ? reason : Refusal.MALFORMED_KEY,
          e.getMessage());
    }
  }

  private AuthenticMessage authenticate(IMessage message, String initiator, String responder)
      throws RefusedException {
    try {
      return keyring
          .opener()
          .authenticate(message, Claims.of(hop.peer(), initiator, responder), boundary);
    } catch (RefusedException e) {
      if (e.reason() == Refusal.WRONG_KMS || e.reason() == Refusal.UNTRUSTED_KMS) {
        redirect = List.of(redirectFor(message, initiator, responder).toBody());
      }
      throw e;
    }
  }

  private KmsRedirect redirectFor(IMessage message, String initiator, String responder)
      throws RefusedException {
    List<String> trusted =
        hop.peer().keying().certificates().stream()
            .map(entry -> entry.domain().uri())
            .distinct()
            .toList();
    String own = keyring.kms().certificate().domain().uri();
    return new KmsRedirect(
        keyring.clock().instant(),
        hop.settings().gatewayPsi(),
        new KmsRedirect.Party(initiator, message.initiatorKms(), trusted),
        new KmsRedirect.Party(responder, message.responderKms(), List.of(own)));
  }

  @Override
  public List<Body> redirect() {
    return redirect;
  }

  @Override
  public Optional<byte[]> giveKey(
      Optional<TransportedKey> shared, String initiator, String responder) throws RefusedException {
    pck =
        shared
            .map(TransportedKey::copy)
            .orElseGet(() -> TransportedKey.random(KeyType.PCK, RANDOM));
    Parcel parcel = new Parcel(pck, Optional.empty(), initiator, keyring.clock().instant());
    keyMessage = keyring.wrapper().wrap(parcel, new Recipient(responder, hop.peer()));
    return Optional.of(keyMessage);
  }

  @Override
  public void close() {
    if (pck != null) {
      pck.close();
    }
  }
}
