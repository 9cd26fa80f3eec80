package org.segy.lab.faults;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.runtime.Resources;
import org.segy.hsm.testing.TokenFaults;
import org.segy.lab.Agency;
import org.segy.lab.DevGateway;
import org.segy.lab.ServeProcess;
import org.segy.lab.calls.Receptionist;
import org.segy.lab.calls.Site;
import org.segy.lab.calls.Station;
import org.segy.lab.groups.GroupServer;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.UidForm;

/** A gateway and its key holder, each in a process of its own, between peers of every kind. */
final class Testbed implements AutoCloseable {
  static final String POLICE_GROUP = "sip:ops@police.example";
  static final String RADIO_GROUP = "sip:channel@radio.example";

  /** The default {@code max-rate}, which only the noisy peer keeps. */
  static final int NOISY_RATE = 50;

  private static final String POLICY =
      """
      routes:
        - {from: police, to: fire, allow: [private-call, group-key]}
        - {from: police, to: pbx, allow: private-call}
        - {from: fire, to: pbx, allow: private-call}
        - {from: radio, to: police, allow: [private-call, group-call, group-key]}
        - {from: radio, to: pbx, allow: private-call}
        - {from: noisy, to: fire, allow: private-call}
        - {from: fire, to: twin, allow: private-call}
      groups:
        sip:ops@police.example: {home: police, members: sip:member@fire.example}
        sip:channel@radio.example:
          home: radio
          type: pre-arranged
          members: sip:member@police.example
          rekey: {every: 20s, notice: 10s}
      """;

  private final Resources resources = new Resources();
  private final List<Receptionist> sites = new ArrayList<>();
  private final Path clockFile;

  final KeyPeriod keyPeriod;
  final DevGateway gateway;
  final TokenFaults rootToken;
  final TokenFaults tlsToken;
  final Receptionist police;
  final Receptionist fire;
  final Receptionist noisy;
  final Receptionist radio;
  final Receptionist pbx;

  /** A peer with two addresses, and the first of them, which never takes a call. */
  final Receptionist twin;

  final Station twinFront;
  final GroupServer policeGms;
  volatile ServeProcess holder;
  volatile ServeProcess service;

  /** The gateway and every agency change their keys after this period. */
  Testbed(Duration period) throws Exception {
    Path directory = Files.createTempDirectory("segy-faults");
    resources.add((AutoCloseable) () -> DevGateway.delete(directory));
    keyPeriod = new KeyPeriod(period.toSeconds(), 0);
    police = add(Site.mc(agency("police"), new Station("127.0.0.2", "tls")).withSpk());
    fire = add(Site.mc(agency("fire"), new Station("127.0.0.3", "tcp")));
    noisy = add(Site.mc(agency("noisy"), new Station("127.0.0.6", "tcp")));
    radio = add(Site.plain("radio", Peer.Security.NONE, new Station("127.0.0.4", "udp")));
    pbx = add(Site.plain("pbx", Peer.Security.SDES, new Station("127.0.0.5", "tls")));
    twin = add(Site.plain("twin", Peer.Security.NONE, new Station("127.0.0.7", "tcp")));
    twinFront = resources.add(new Station("127.0.0.8", "tcp"));
    policeGms = new GroupServer(police.site());
    policeGms.grant(10);

    gateway = new DevGateway(directory, yaml -> yaml.replace("2592000", "" + period.toSeconds()));
    gateway.edit(yaml -> yaml.replace("sip: [", "sip: [\"sip:127.0.0.1:0\", "));
    configure(false);
    police.site().sealSpk(gateway);
    rootToken = gateway.makeRootTokenFaulty();
    tlsToken = gateway.makeTlsTokenFaulty();
    gateway.add("hsm", "deadline: 5s").separateKeyHolder();
    clockFile = directory.resolve("clock");
    setClock(Duration.ZERO);
    gateway.environment(fakeTime(clockFile));
    police.site().trust(gateway);
    holder = resources.add(gateway.serveKeys());
    service = resources.add(gateway.serve());
    join();
  }

  private Agency agency(String name) {
    return new Agency(name, keyPeriod, UidForm.RAW);
  }

  private Receptionist add(Site site) {
    sites.add(resources.add(new Receptionist(resources.add(site))));
    return sites.get(sites.size() - 1);
  }

  List<Receptionist> sites() {
    return List.copyOf(sites);
  }

  /** Writes the configuration in one of two forms, so that a reload has something to change. */
  void configure(boolean variant) throws IOException {
    StringBuilder yaml = new StringBuilder("peers:\n");
    for (Receptionist each : sites) {
      String entry = each.site().enrol(gateway.directory());
      if (each == twin) {
        entry = entry.replaceFirst("(\"sip:127.*\")", "[\"" + twinFront.address() + "\", $1]");
      }
      yaml.append(entry).append("    probe-interval: 1s\n");
      yaml.append(each == noisy ? "" : "    max-rate: %d\n".formatted(variant ? 900 : 1000));
    }
    yaml.append(variant ? "  spare: {security: none, identities: sip:one@spare.example}\n" : "");
    gateway.configure(yaml + POLICY);
  }

  void restartService() throws IOException, InterruptedException {
    service = resources.add(gateway.serve());
    join();
  }

  void restartHolder() throws IOException, InterruptedException {
    holder = resources.add(gateway.serveKeys());
  }

  private void join() throws IOException {
    for (Receptionist each : sites) {
      each.site().join(gateway, service);
    }
  }

  /** Timers keep to the monotonic clock, as they do when a real clock is stepped. */
  private static Map<String, String> fakeTime(Path clockFile) throws IOException {
    return Map.of(
        "LD_PRELOAD", fakeTimeLibrary().toString(),
        "FAKETIME_TIMESTAMP_FILE", clockFile.toString(),
        "FAKETIME_CACHE_DURATION", "1",
        "FAKETIME_DONT_FAKE_MONOTONIC", "1",
        "FAKETIME_FORCE_MONOTONIC_FIX", "0");
  }

  /** Debian keeps it in a folder of its own, beside the architecture's other libraries. */
  private static Path fakeTimeLibrary() throws IOException {
    String unpacked = System.getenv().getOrDefault("LD_LIBRARY_PATH", "");
    try (Stream<Path> installed = Files.list(Path.of("/usr/lib"))) {
      return Stream.concat(
              Stream.of((unpacked + ":/usr/lib:/usr/lib64").split(":", -1)).map(Path::of),
              installed)
          .map(folder -> folder.resolve("faketime/libfaketimeMT.so.1"))
          .filter(Files::exists)
          .findFirst()
          .orElseThrow(() -> new IOException("libfaketime is not installed"));
    }
  }

  /** Sets the wall clock of the gateway and the key holder, and of nothing else. */
  void setClock(Duration offset) throws IOException {
    Path next = clockFile.resolveSibling("clock.next");
    Files.writeString(next, "%+d\n".formatted(offset.toSeconds()));
    Files.move(next, clockFile, StandardCopyOption.ATOMIC_MOVE);
  }

  boolean isReady() throws IOException, InterruptedException {
    return service.monitor("/health/ready").statusCode() == 200;
  }

  @Override
  public void close() {
    resources.close();
  }
}
