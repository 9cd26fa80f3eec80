package org.segy.gateway.kms;

import static org.segy.kms.text.Text.quote;

import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.http.Reply;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.holder.Generation;
import org.segy.kms.holder.KmsClient;
import org.segy.kms.holder.NotServedException;
import org.segy.kms.holder.Provisioner;
import org.segy.kms.holder.Provisioner.Credential;
import org.segy.kms.protocol.Envelope;
import org.segy.kms.protocol.Heading;
import org.segy.kms.protocol.ResponseWriter;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KmsUser;

/** One request and its response. An error says as much as had been established by then. */
final class Conversation {
  private static final String XML = "application/xml";

  private final KmsService service;
  private final Instant now;
  private AuditEvent attempt = AuditEvent.of("kms");
  private Heading heading;
  private Optional<Credential> credential = Optional.empty();

  Conversation(KmsService service, String url) {
    this.service = service;
    this.now = service.clock().instant();
    this.heading = new Heading("", service.uri(), now, url);
  }

  void isWith(Peer peer) {
    attempt = attempt.from(peer.name());
  }

  /** Blocks, and audits its own refusals. */
  Reply answer(Caller caller, Operation operation, byte[] body) {
    attempt = attempt.with("operation", operation.name());
    try (Resources keys = new Resources()) {
      try {
        Optional<String> user = check(caller, operation, body, keys);
        return Reply.ok(XML, perform(caller.peer(), user, operation));
      } catch (RefusedException e) {
        return refuse(e);
      } catch (MikeySakkeException e) {
        return refuse(
            e.defect() == Defect.BAD_SIGNATURE
                ? new RefusedException(Refusal.BAD_XML_SIGNATURE, e.getMessage())
                : new RefusedException(e));
      } catch (HsmUnavailableException e) {
        return refuse(PseudoKms.outage(e));
      }
    }
  }

  /** Returns the user that the caller has the right to act as, if it has named one. */
  private Optional<String> check(Caller caller, Operation operation, byte[] body, Resources keys)
      throws RefusedException, MikeySakkeException, HsmUnavailableException {
    Optional<Envelope> envelope =
        body.length == 0 ? Optional.empty() : Optional.of(Envelope.read(body, Heading.REQUEST));
    Optional<Heading> request =
        envelope.isPresent() ? Optional.of(Heading.of(envelope.get())) : Optional.empty();
    Optional<String> user =
        caller
            .user()
            .or(() -> request.map(Heading::userUri).filter(caller.peer().identities()::contains));
    heading =
        new Heading(
            request.map(Heading::userUri).or(() -> user).orElse(""),
            service.uri(),
            now,
            request.map(Heading::url).orElse(heading.url()));
    user.ifPresent(uri -> attempt = attempt.with("user", uri));

    List<Credential> known =
        user.isPresent() ? service.kms().provisioner().credentials(user.get()) : List.of();
    known.forEach(each -> keys.add(each.signingKey()));
    if (!known.isEmpty() || envelope.filter(Envelope::isSigned).isPresent()) {
      credential = Optional.of(signer(envelope, known));
    }
    if (request.isPresent()) {
      requireAddressedHere(request.get(), operation);
    }
    return user;
  }

  private static Credential signer(Optional<Envelope> envelope, List<Credential> known)
      throws RefusedException, MikeySakkeException {
    Optional<String> name = envelope.flatMap(Envelope::keyName);
    for (Credential each : known) {
      if (name.equals(Optional.of(Envelope.keyName(KmsClient.integrityKeyId(each.keys()))))) {
        envelope.orElseThrow().verify(each.signingKey());
        return each;
      }
    }
    throw new RefusedException(
        Refusal.BAD_XML_SIGNATURE,
        name.map(key -> "this user has no integrity key " + quote(key))
            .orElse("this user's requests must be signed, and name their key"));
  }

  private void requireAddressedHere(Heading request, Operation operation) throws RefusedException {
    // Streamwide's client gives the server's base URL for its KmsUri.
    boolean isBaseUrl =
        request.kmsUri().contains("://") && request.url().startsWith(request.kmsUri());
    if (!request.kmsUri().equals(service.uri()) && !isBaseUrl) {
      throw new RefusedException(
          Refusal.WRONG_KMS, "this KMS is " + service.uri() + ", not " + quote(request.kmsUri()));
    } else if (!Operation.at(request.url()).equals(Optional.of(operation))) {
      throw new RefusedException(
          Refusal.MALFORMED, "ClientReqUrl is not the URL that was posted to");
    } else if (Duration.between(request.time(), now).abs().compareTo(service.clockWindow()) > 0) {
      throw new RefusedException(
          Refusal.BAD_TIMESTAMP,
          "the request is dated %s, more than %d s from the gateway's clock"
              .formatted(request.time(), service.clockWindow().toSeconds()));
    }
  }

  private byte[] perform(Peer peer, Optional<String> user, Operation operation)
      throws RefusedException, HsmUnavailableException {
    return switch (operation.name()) {
      case "init" -> init(peer);
      case "cert" -> certificate(peer, operation);
      case "certcache" -> cache(peer, operation);
      default -> provision(peer, user, operation);
    };
  }

  private byte[] init(Peer peer) throws RefusedException {
    KmsCertificate own = service.kms().signerTowards(peer, now).certificate();
    if (credential.flatMap(Credential::renewal).isPresent()) {
      service.audit().record(withRenewal(attempt));
    }
    return response().init(own);
  }

  private byte[] certificate(Peer peer, Operation operation) throws RefusedException {
    String uri = operation.subject().orElse(service.uri());
    Instant time = operation.timeOr(now);
    KmsCertificate found =
        service.certificatesFor(peer).stream()
            .filter(each -> each.domain().uri().equals(uri) && each.validAt(time))
            .reduce((earlier, later) -> start(earlier).isAfter(start(later)) ? earlier : later)
            .orElseThrow(
                () ->
                    new RefusedException(
                        Refusal.UNKNOWN_IDENTITY,
                        "there is no certificate of " + quote(uri) + " for " + time));
    return response().certificates(List.of(found), OptionalInt.empty());
  }

  private static Instant start(KmsCertificate certificate) {
    return certificate.validFrom().orElse(Instant.MIN);
  }

  private byte[] cache(Peer peer, Operation operation) throws RefusedException {
    List<KmsCertificate> all = service.certificatesFor(peer);
    int number = KmsService.cacheNumber(all);
    boolean isCurrent = operation.subject().equals(Optional.of(Integer.toString(number)));
    return response().certificates(isCurrent ? List.of() : all, OptionalInt.of(number));
  }

  /** The one way in which a private key leaves. The key holder has the last word on it. */
  private byte[] provision(Peer peer, Optional<String> user, Operation operation)
      throws RefusedException, HsmUnavailableException {
    if (peer.usesMikeySakke()
        || credential.isEmpty()
        || !operation.subject().or(() -> user).equals(user)) {
      throw new RefusedException(
          Refusal.NOT_ENTITLED,
          "keys go only to a legacy peer's user who has a transport key, and only that user's own");
    }
    Generation generation = service.kms().signerTowards(peer, now);
    KmsUser owner =
        generation.certificate().domain().userAt(user.orElseThrow(), operation.timeOr(now));
    int pair = credential.get().keys();
    try {
      Provisioner.WrappedKeySet keys =
          service
              .kms()
              .provisioner()
              .provision(owner.uri(), pair, generation.number(), owner.periodNumber());
      AuditEvent event =
          attempt
              .with("generation", generation.number())
              .with("key_period", owner.periodNumber())
              .with("trk_id", KmsClient.transportKeyId(pair));
      service.audit().record(withRenewal(event));
      return response().keySet(owner, keys);
    } catch (NotServedException e) {
      throw PseudoKms.notServed(e);
    }
  }

  private AuditEvent withRenewal(AuditEvent event) {
    return credential
        .flatMap(Credential::renewal)
        .map(next -> event.with("new_trk_id", KmsClient.transportKeyId(next.keys())))
        .orElse(event);
  }

  private Reply refuse(RefusedException refusal) {
    service.audit().refused(attempt, refusal);
    return error(refusal);
  }

  /** For a request that is turned away unread. It never blocks. */
  Reply shed(RefusedException refusal) {
    service.audit().shed(attempt, refusal);
    return error(refusal);
  }

  /** KMS clients know 400 for every fault in a request. */
  private Reply error(RefusedException refusal) {
    int status = refusal.reason().httpStatus();
    return error(status == 422 ? 400 : status, refusal.reason().label() + ": " + refusal.forPeer());
  }

  Reply error(int status, String text) {
    return new Reply(status, XML, Buffer.buffer(response().error(status, text)));
  }

  private ResponseWriter response() {
    return new ResponseWriter(heading, credential);
  }
}
