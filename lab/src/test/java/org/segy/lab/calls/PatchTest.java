package org.segy.lab.calls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.calls.Talkgroups.acceptPublish;
import static org.segy.lab.calls.Talkgroups.member;
import static org.segy.lab.calls.World.eventually;
import static org.segy.lab.calls.World.hangUp;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.MessageType;
import org.segy.lab.calls.Talkgroups.Ends;

/**
 * A patch waits until its member is in the group's document, which is how these tests switch it.
 */
@ExtendWith(Talkgroups.Shared.class)
class PatchTest {
  private static final String GROUP = "sip:patched@police.example";
  private final Talkgroups net;

  PatchTest(Talkgroups net) {
    this.net = net;
  }

  private Handset rung(Site site) throws Exception {
    assertThat(acceptPublish(net.police).header("Expires")).isNotEqualTo("0");
    return net.ringing(site);
  }

  private Ends connect(Site site) throws Exception {
    Handset member = rung(site).answer(200);
    Handset home = net.ringing(net.police).answer(200);
    assertThat(member.caller()).isEqualTo(GROUP);
    assertThat(home.callee()).isEqualTo(GROUP);
    assertThat(home.caller()).isEqualTo(member.callee());
    assertGauge(site == net.radio ? "channel" : "console", 1);
    return net.keyed(site, new Ends(member, home, member.callee(), GROUP));
  }

  private void assertWithdrawn() throws Exception {
    assertThat(acceptPublish(net.police).header("Expires")).isEqualTo("0");
  }

  private void assertGauge(String patch, double value) {
    eventually(
        () ->
            assertThat(net.service.monitor("/metrics").body())
                .contains("segy_patch_up{patch=\"" + patch + "\"} " + value));
  }

  private Ends connectAndTalk() throws Exception {
    Ends ends = connect(net.radio);
    net.memberTalks(net.radio, ends);
    assertThat(ends.home().voice().group().heardFrom(net.radio.uri("channel"))).isTrue();
    net.homeTalks(net.radio, ends);
    return ends;
  }

  private void unpatch(Ends ends) throws Exception {
    net.define("patched", "", "");
    ends.member().awaitEnd("BYE");
    ends.home().awaitEnd("BYE");
    assertWithdrawn();
  }

  @Test
  void aPatchComesBackWhoeverDropsOrRestarts() throws Exception {
    assertGauge("channel", 0);
    eventually(
        () ->
            assertThat(net.audited("\"patch\":\"channel\""))
                .singleElement()
                .asString()
                .contains("not-a-member"));
    net.define("patched", member("channel@radio"), Talkgroups.RULES_FOR_ALL);

    // The home is not disturbed while the radio system is busy.
    rung(net.radio).respond(486);
    assertWithdrawn();
    Ends ends = connectAndTalk();

    World.answer(ends.member().emergency(true).sendOffer("INVITE"), ends.home().awaitOffer());
    assertThat(ends.home().heard()).containsPattern("emergency-ind[^>]*><mcpttBoolean>true");
    hangUp(ends.member(), ends.home());
    assertWithdrawn();
    assertGauge("channel", 0);
    ends = connectAndTalk();

    hangUp(ends.home(), ends.member());
    assertWithdrawn();
    connectAndTalk();

    net.service.kill();
    net.serve();
    unpatch(connectAndTalk());
    assertGauge("channel", 0);

    // A key that the gateway made has outlived it too.
    Ends legacy = net.join(net.police, "bo", net.radio.uri("chat"));
    net.homeTalks(net.police, legacy);
    net.leave(net.police, legacy);
  }

  @Test
  void sippIsPatchedAndItsEchoTalksToTheGroup(@TempDir Path folder) throws Exception {
    var sipp = SippTest.sipp(folder, net.sippPort, 1, "-sn uas -rtp_echo");
    net.define("patched", member("test@sipp"), "");
    acceptPublish(net.police);
    Handset home = net.ringing(net.police).editing(SippTest::g711).answer(200);
    home.voice().use(net.cipher(net.police, net.police.uri("al"), GROUP));
    assertGauge("sipp", 1);

    byte[] words = "one, two, testing".getBytes(UTF_8);
    home.voice().say(words);
    home.button().await(MessageType.REQUEST);
    home.button().send(FloorMessage.of(MessageType.GRANTED));
    assertThat(home.voice().hear()).isEqualTo(words);
    assertThat(home.voice().group().heardFrom("sip:test@sipp.example")).isTrue();

    net.define("patched", "", "");
    home.awaitEnd("BYE");
    assertWithdrawn();
    assertThat(sipp.join().outIfSucceeded()).containsPattern("Successful call .*\\| +1 ");
  }

  @Test
  void aReloadAddsAPatchAndRemovesIt() throws Exception {
    String patch = "  added: {group: sip:chat@police.example, member: sip:bo@radio.example}\n";
    net.reload(yaml -> yaml + patch);
    Handset member = rung(net.radio).answer(200);
    Handset home = net.ringing(net.police).answer(200);
    assertGauge("added", 1);

    net.reload(yaml -> yaml);
    member.awaitEnd("BYE");
    home.awaitEnd("BYE");
    assertWithdrawn();
    assertThat(net.service.monitor("/metrics").body()).doesNotContain("patch=\"added\"");
  }

  @Test
  void aPeerThatHasForgottenTheCallIsFoundOutAndRungAgain() throws Exception {
    net.define("patched", member("console@pbx"), "");
    Ends ends = connect(net.pbx);
    net.homeTalks(net.pbx, ends);

    ends.member().awaitOffer().respond(481);
    ends.home().awaitEnd("BYE");
    assertWithdrawn();

    ends = connect(net.pbx);
    net.memberTalks(net.pbx, ends);
    unpatch(ends);
    eventually(() -> assertThat(net.audited("\"outcome\":\"lost\"")).isNotEmpty());
  }
}
