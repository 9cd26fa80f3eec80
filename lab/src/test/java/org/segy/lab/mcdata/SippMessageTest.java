package org.segy.lab.mcdata;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.mcdata.DataWorld.SIPP_HOST;
import static org.segy.lab.mcdata.DataWorld.keyed;
import static org.segy.lab.mcdata.DataWorld.newPck;
import static org.segy.lab.mcdata.DataWorld.saying;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.segy.lab.calls.Site;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.testing.Programs;

/** SIPp plays the plain SIP system. */
@ExtendWith(DataWorld.Shared.class)
class SippMessageTest {
  private static final String SENDER =
      """
      <send retrans="500"><![CDATA[
      MESSAGE sip:engine@fire.example SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      From: "Desk" <sip:desk@sipp.example>;tag=1
      To: <sip:engine@fire.example>
      Call-ID: [call_id]
      CSeq: 1 MESSAGE
      Max-Forwards: 70
      Content-Type: text/plain
      Content-Length: [len]

      Return to base
      ]]></send>
      <recv response="200"/>
      """;
  private static final String RECIPIENT =
      """
      <recv request="MESSAGE">
        <action><ereg regexp="^On scene$" search_in="body" check_it="true" assign_to="text"/></action>
      </recv>
      <send><![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:];tag=2
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
      ]]></send>
      <Reference variables="text"/>
      """;

  private final DataWorld world;

  @TempDir Path folder;

  SippMessageTest(DataWorld world) {
    this.world = world;
  }

  private CompletableFuture<Programs.Result> sipp(String scenario) throws IOException {
    Files.writeString(
        folder.resolve("scenario.xml"),
        "<?xml version=\"1.0\"?>\n<scenario name=\"message\">\n" + scenario + "</scenario>\n");
    String line =
        "sipp -nostdin -timeout 60 -timeout_error -m 1 -i %1$s -ci %1$s -mi %1$s -p %2$d -sf scenario.xml 127.0.0.1:%3$d"
            .formatted(
                SIPP_HOST,
                world.sippPort,
                Site.listener(world.service, "127.0.0.1", "udp").getPort());
    ProcessBuilder program = new ProcessBuilder(line.split(" ", -1)).directory(folder.toFile());
    return CompletableFuture.supplyAsync(
        () -> Programs.run(program, ""), task -> new Thread(task).start());
  }

  @Test
  void sippWritesToAnMcUserAndIsAnswered() throws Exception {
    var sender = sipp(SENDER);
    Delivery got = Delivery.at(world.fire).answer(200);
    assertThat(got.info("calling-user-id")).isEqualTo("sip:desk@sipp.example");
    assertThat(got.open(got.pck())).isEqualTo(Wire.textPayload("Return to base\r\n"));
    sender.join().outIfSucceeded();

    var recipient = sipp(RECIPIENT);
    TransportedKey pck = newPck();
    Draft reply =
        saying(
            keyed(world.fire, world.fire.uri("engine"), "sip:desk@sipp.example", pck),
            pck,
            "On scene");
    assertThat(reply.send().status()).isEqualTo(200);
    recipient.join().outIfSucceeded();
  }
}
