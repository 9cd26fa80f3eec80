package org.segy.gateway.http;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import java.util.Base64;
import java.util.Optional;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.rewrap.Rewrapped;
import org.segy.gateway.rewrap.RewrappedDocument;
import org.segy.gateway.rewrap.Rewrapper;
import org.segy.kms.certificate.CertificateXml;

/** {@code POST /v1/rewrap} and {@code GET /v1/certificate}. */
public final class KeyEndpoints implements HttpsServer.Endpoints {
  private final Rewrapper rewrapper;
  private final PseudoKms kms;

  public KeyEndpoints(Rewrapper rewrapper, PseudoKms kms) {
    this.rewrapper = rewrapper;
    this.kms = kms;
  }

  @Override
  public void mount(Router router, PeerGate gate) {
    router.post("/v1/rewrap").handler(gate.guard("rewrap", RewrapBody.MAX_OCTETS, this::rewrap));
    router.get("/v1/certificate").handler(gate.guard("certificate", 0, this::certificate));
  }

  private Reply rewrap(PeerRequest request) throws RefusedException {
    RewrapBody body;
    try {
      body = RewrapBody.read(request);
    } catch (RefusedException e) {
      throw rewrapper.unreadable(Optional.of(request.peer()), e);
    }
    if (body.isDocument()) {
      return documents(
          rewrapper.rewrapDocument(body.message(), body.request(), gktps -> done -> {}));
    }
    Rewrapped result = rewrapper.rewrap(body.message(), body.request(), done -> {});
    JsonArray messages = new JsonArray();
    for (int i = 0; i < result.messages().size(); i++) {
      messages.add(
          new JsonObject()
              .put("recipient", result.recipients().get(i).id())
              .put("message", Base64.getEncoder().encodeToString(result.messages().get(i))));
    }
    return Reply.json(
        200,
        new JsonObject()
            .put("key_type", result.keyId().type().name())
            .put("key_id", result.keyId().toString())
            .put("revoked", result.revoked())
            .put("messages", messages));
  }

  private static Reply documents(RewrappedDocument result) throws RefusedException {
    if (result.documents().isEmpty()) {
      throw result.refusals().get(0);
    }
    JsonArray documents = new JsonArray();
    result
        .documents()
        .forEach(
            (recipient, document) ->
                documents.add(
                    new JsonObject()
                        .put("recipient", recipient)
                        .put("document", document.toXml())));
    JsonArray refused = new JsonArray();
    for (RefusedException refusal : result.refusals()) {
      refused.add(
          new JsonObject()
              .put("reason", refusal.reason().label())
              .put("detail", refusal.forPeer()));
    }
    return Reply.json(200, new JsonObject().put("documents", documents).put("refused", refused));
  }

  private Reply certificate(PeerRequest request) throws RefusedException {
    return Reply.ok(
        "application/xml", CertificateXml.write(kms.certificate(), CertificateXml.Role.EXTERNAL));
  }
}
