package org.segy.bench.calls;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.segy.gateway.runtime.Resources;
import org.segy.lab.Agency;
import org.segy.lab.DevGateway;
import org.segy.lab.ServeProcess;
import org.segy.lab.calls.Conversation;
import org.segy.lab.calls.Receptionist;
import org.segy.lab.calls.Site;
import org.segy.lab.calls.Station;
import org.segy.lab.calls.Voice;

/** Two MC agencies with mutual TLS and an SPK, joined by a gateway or directly. */
final class TwoAgencies implements AutoCloseable {
  private final Resources resources = new Resources();
  private final Path directory = Files.createTempDirectory("segy-bench");
  private final Site police;
  private final Receptionist fire;

  TwoAgencies() throws IOException {
    resources.add((AutoCloseable) () -> DevGateway.delete(directory));
    police = site("police", "127.0.0.2");
    fire = resources.add(new Receptionist(site("fire", "127.0.0.3")));
  }

  private Site site(String name, String host) throws IOException {
    return resources.add(Site.mc(new Agency(name), new Station(host, "tls")).withSpk());
  }

  TwoAgencies joinDirectly() throws IOException {
    Site.link(police, fire.site(), directory);
    return this;
  }

  /** The route's {@code keys} is {@code same} or {@code separate}. */
  ServeProcess joinByGateway(String keys) throws IOException, InterruptedException {
    String caps = "    max-rate: 1000\n    max-calls: 2500\n";
    DevGateway gateway = new DevGateway(directory).asInstalled();
    gateway.configure(
        "media: {ports: 12000-29999}\npeers:\n"
            + (police.enrol(directory) + caps + fire.site().enrol(directory) + caps)
            + "routes: [{from: police, to: fire, allow: private-call, keys: %s}]\n"
                .formatted(keys));
    police.sealSpk(gateway);
    fire.site().sealSpk(gateway);
    ServeProcess service = resources.add(gateway.serve());
    police.join(gateway, service);
    fire.site().join(gateway, service);
    return service;
  }

  /** Has the agencies' KMSs issue their users' keys, as they would have long before any call. */
  void issueKeys(int users) {
    for (int user = 0; user < users; user++) {
      for (Site site : List.of(police, fire.site())) {
        site.agency().keys(site.uri("user-" + user), Instant.now());
      }
    }
  }

  /** A keyed call with floor control, between two users of this number. It has been answered. */
  Conversation connect(int user) throws IOException, InterruptedException {
    Conversation call =
        new Conversation(police, police.uri("user-" + user), fire, fire.site().uri("user-" + user));
    call.caller().withFloor("mc_priority=5");
    call.ring().withFloor("mc_priority=5");
    call.answer();
    return call;
  }

  static void requireSpeech(Conversation call) throws IOException {
    Voice caller = call.caller().voice();
    Voice callee = call.callee().voice();
    if (!caller.reaches(callee, 1) || !callee.reaches(caller, 1)) {
      throw new IOException("a call carries the wrong speech");
    }
  }

  @Override
  public void close() {
    resources.close();
  }
}
