package org.segy.gateway.http;

import io.vertx.ext.web.Router;
import java.util.Optional;
import org.segy.gateway.gms.PartnerGms;

/** {@code /xcap/}: regrouping by a peer's primary GMS , and no more. */
public final class XcapEndpoints implements HttpsServer.Endpoints {
  private static final String PATHS = "/xcap/*";
  private static final int MAX_OCTETS = 1 << 20;

  private final PartnerGms gms;

  public XcapEndpoints(PartnerGms gms) {
    this.gms = gms;
  }

  @Override
  public void mount(Router router, PeerGate gate) {
    router
        .post(PATHS)
        .handler(
            gate.guard(
                "xcap",
                MAX_OCTETS,
                http -> {
                  gms.operate(request(http), http.body().getBytes());
                  return done();
                }));
    router
        .delete(PATHS)
        .handler(
            gate.guard(
                "xcap",
                MAX_OCTETS,
                http -> {
                  gms.tearDown(request(http));
                  return done();
                }));
    router
        .route(PATHS)
        .handler(
            gate.guard(
                "xcap",
                MAX_OCTETS,
                http -> {
                  throw gms.refusalOf(request(http));
                }));
  }

  private static PartnerGms.Request request(PeerRequest http) {
    return new PartnerGms.Request(
        http.peer(),
        Optional.ofNullable(http.headers().get(PartnerGms.IDENTITY_HEADER)),
        http.path());
  }

  private static Reply done() {
    return Reply.ok("text/plain", new byte[0]);
  }
}
