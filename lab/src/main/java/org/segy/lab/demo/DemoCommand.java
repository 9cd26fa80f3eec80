package org.segy.lab.demo;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.segy.gateway.cli.Main;
import org.segy.gateway.policy.Peer;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.SoftHsm;
import org.segy.lab.Agency;
import org.segy.lab.ApiClient;
import org.segy.lab.DevGateway;
import org.segy.lab.ServeProcess;
import org.segy.lab.calls.Site;
import org.segy.lab.calls.Station;
import org.segy.mikeysakke.MikeySakkeException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code segy demo}. */
@Command(
    name = "demo",
    description = {
      "Show the gateway at work between simulated agencies.",
      "It runs the real service on loopback, with a throw-away SoftHSM token, and exits 0 only if"
          + " every check holds."
    })
public final class DemoCommand implements Main.ExtraCommand, Callable<Integer> {
  private static final String HOST = "127.0.0.1";
  private static final String POLICY =
      """
      routes:
        - {from: police, to: fire, allow: [private-call, group-key]}
        - {from: police, to: radio, allow: [private-call, data]}
        - {from: fire, to: police, allow: [group-call]}
        - {from: radio, to: police, allow: [group-call, data]}
      groups:
        sip:ops@police.example: {home: police, members: ["sip:*@fire.example"]}
        sip:incident@police.example: {home: police, members: ["sip:engine-*@fire.example", "sip:*@radio.example"]}
      """;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException, InterruptedException, HsmUnavailableException {
    SoftHsm.findModule();
    Narrator narrator = new Narrator(spec.commandLine().getOut());
    Path directory = Files.createTempDirectory("segy-demo");
    try {
      play(narrator, directory);
    } catch (IOException | MikeySakkeException e) {
      narrator.check(false, String.valueOf(e.getMessage()));
    } finally {
      DevGateway.delete(directory);
    }
    return narrator.conclude();
  }

  private static void play(Narrator narrator, Path directory)
      throws IOException, InterruptedException, MikeySakkeException {
    narrator.scene("The gateway starts, with a new root in a SoftHSM token");
    DevGateway gateway = new DevGateway(directory);
    try (Site police = Site.mc(new Agency("police"), new Station(HOST, "tls")).withSpk();
        Site fire = Site.mc(new Agency("fire"), new Station(HOST, "tls"));
        Site radio = Site.plain("radio", Peer.Security.NONE, new Station(HOST, "tcp"))) {
      gateway.configure(
          "peers:\n"
              + police.enrol(directory)
              + fire.enrol(directory)
              + radio.enrol(directory)
              + POLICY);
      police.sealSpk(gateway);
      try (ServeProcess service = gateway.serve()) {
        narrator.check(service.monitor("/health/ready").statusCode() == 200, "segy serve is ready");
        narrator.say(
            "police and fire each have their own KMS, and trust only it and the gateway's");
        for (Site site : List.of(police, fire, radio)) {
          site.join(gateway, service);
        }
        ApiClient policeServer = service.client(police.agency().tls());
        new KeyScenes(narrator, police.agency(), fire.agency(), policeServer, gateway.kms()).play();
        new CallScenes(narrator, police, fire, radio).play();
        new DataScenes(narrator, police, radio).play();
        new GroupScenes(narrator, police, fire, radio, gateway).play();
      }
    }
  }
}
