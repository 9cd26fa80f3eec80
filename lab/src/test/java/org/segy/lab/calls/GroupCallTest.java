package org.segy.lab.calls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.calls.Talkgroups.assertReaches;
import static org.segy.lab.calls.World.answer;
import static org.segy.lab.calls.World.eventually;
import static org.segy.lab.calls.World.hangUp;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.media.floor.FieldType;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.Indicator;
import org.segy.gateway.media.floor.MessageType;
import org.segy.gateway.policy.Peer.Security;
import org.segy.lab.calls.Talkgroups.Ends;

/** Group speech crosses between every kind of home and every kind of member. */
@ExtendWith(Talkgroups.Shared.class)
class GroupCallTest {
  private static final String CHAT = "sip:chat@police.example";
  private final Talkgroups net;

  GroupCallTest(Talkgroups net) {
    this.net = net;
  }

  @ParameterizedTest(name = "{0} dials into {1}@{2}")
  @CsvSource({
    "fire, chat, police",
    "medic, chat, police",
    "iwf, chat, police",
    "radio, chat, police",
    "pbx, chat, police",
    "fire, prearranged, police",
    "radio, prearranged, police",
    "police, chat, iwf",
    "police, chat, radio",
    "police, chat, pbx",
    "police, prearranged, radio",
    "radio, chat, iwf",
    "iwf, chat, radio"
  })
  void aMemberDialsIn(String at, String type, String homedOn) throws Exception {
    Site site = net.site(at);
    Site home = net.site(homedOn);
    Ends ends = net.join(site, "bo", home.uri(type));

    assertThat(List.of(ends.home().caller(), ends.home().callee()))
        .containsExactly(site.uri("bo"), home.uri(type));
    if (!home.isPlain()) {
      assertThat(ends.home().heard())
          .contains(">" + type + "<", site.isPlain() ? "urn:uuid:" : Handset.CLIENT_ID)
          .doesNotContain("calling-group-id", "key-mgmt");
      assertThat(ends.home().offer().header("Contact")).doesNotContain("isfocus");
    }
    if (!site.isPlain()) {
      assertThat(ends.member().line().heard())
          .anyMatch(ok -> ok.header("Contact").contains("isfocus"));
    }
    assertBothTalk(site, home, ends);
    net.leave(site, ends);
  }

  @ParameterizedTest(name = "{1} invites {0}")
  @CsvSource({
    "fire, police",
    "medic, police",
    "iwf, police",
    "radio, police",
    "pbx, police",
    "police, iwf",
    "police, radio"
  })
  void theHomeInvitesAMember(String at, String homedOn) throws Exception {
    Site site = net.site(at);
    Site home = net.site(homedOn);
    String group = home.uri("prearranged");
    Ends ends = net.invite(site, "bo", group);

    assertThat(ends.member().callee()).isEqualTo(site.uri("bo"));
    if (site.isPlain()) {
      assertThat(ends.member().caller()).isEqualTo(group);
      assertThat(ends.member().offer().header("P-Asserted-Identity")).contains(home.uri("al"));
    } else {
      assertThat(ends.member().caller()).isEqualTo(ends.home().caller());
      assertThat(ends.member().heard()).containsPattern("calling-group-id[^>]*><mcpttURI>" + group);
      assertThat(ends.member().offer().header("Contact")).contains("isfocus");
    }
    assertBothTalk(site, home, ends);
    hangUp(ends.home(), ends.member());
  }

  private void assertBothTalk(Site site, Site home, Ends ends) throws Exception {
    net.memberTalks(site, ends);
    if (home.security() == Security.MIKEY_SAKKE) {
      assertThat(ends.home().voice().group().heardFrom(ends.user())).isTrue();
    }
    assertThat(isUntouched(ends)).isEqualTo(site == net.fire || bothClear(site, home));
    if (home.isPlain()) {
      ends.member().button().send(FloorMessage.of(MessageType.RELEASE));
      ends.member().button().await(MessageType.IDLE);
    }

    Optional<String> named = net.homeTalks(site, ends);
    String talker = home.isPlain() ? ends.group() : home.uri("al");
    assertThat(named).isEqualTo(Optional.of(talker).filter(id -> !site.isPlain()));
    if (site.security() == Security.MIKEY_SAKKE) {
      assertThat(ends.member().voice().group().heardFrom(talker)).isTrue();
    }
  }

  private static boolean bothClear(Site site, Site home) {
    return site.security() == Security.NONE && home.security() == Security.NONE;
  }

  private static boolean isUntouched(Ends ends) {
    return Arrays.equals(ends.member().voice().lastOnWire(), ends.home().voice().lastOnWire());
  }

  @Test
  void withSeparateKeysEachSideHearsOnlyItsOwnGmk() throws Exception {
    Ends ends = net.join(net.medic, "bo", CHAT);
    net.memberTalks(net.medic, ends);
    net.homeTalks(net.medic, ends);

    assertThat(ends.member().voice().group().heard().gmkId())
        .isNotEqualTo(ends.home().voice().group().heard().gmkId());
    net.leave(net.medic, ends);
  }

  @ParameterizedTest
  @CsvSource({"fire", "medic", "radio", "pbx", "iwf"})
  void aListenerJoinsAfterARollOver(String at) throws Exception {
    Ends early = net.join(net.fire, "early", CHAT);
    net.homeTalks(net.fire, early);
    assertThat(early.member().voice().group().heard().rollOvers()).isEqualTo(1);

    Site site = net.site(at);
    Ends late = net.join(site, "bo", CHAT);
    byte[] words = "in the middle of a sentence".getBytes(UTF_8);
    early.home().voice().say(words);
    // A home sends every member the same packet.
    late.home().voice().sendRaw(early.home().voice().lastOnWire());

    assertThat(early.member().voice().hear()).isEqualTo(words);
    assertThat(late.member().voice().hear()).isEqualTo(words);
    net.leave(site, late);
    net.leave(net.fire, early);
  }

  @Test
  void aRadioIsKnownByItsMcIdentityAndReleasesTheFloorByFallingSilent() throws Exception {
    Handset radio = net.handset(net.radio, "sip:4012@127.0.0.4", CHAT);
    Ends dialled = net.join(net.radio, radio, CHAT);
    String id = "sip:b-12@radio.example";
    Ends ends = new Ends(radio, dialled.home(), id, CHAT);
    net.memberTalks(net.radio, ends);

    assertThat(ends.home().voice().group().heardFrom(id)).isTrue();
    assertThat(ends.home().voice().group().heard().rollOvers()).isEqualTo(1);
    assertThat(ends.home().button().await(MessageType.RELEASE).text(FieldType.USER_ID))
        .contains(id);
    assertThat(net.audited(id))
        .anyMatch(
            record ->
                record.contains("\"group\":\"" + CHAT + "\"")
                    && record.contains("\"type\":\"chat\""));
    net.leave(net.radio, ends);
  }

  @Test
  void aReEncryptedTalkerKeepsTheirOwnKeyWhenTheFloorChangesHands() throws Exception {
    Ends ends = net.join(net.medic, "bo", CHAT);
    for (String talker :
        List.of(net.police.uri("al"), net.fire.uri("cy"), "sip:guest@elsewhere.example")) {
      ends.home().voice().group().sendAs(talker);
      ends.home()
          .button()
          .send(FloorMessage.of(MessageType.TAKEN).with(FieldType.GRANTED_PARTY, talker));
      assertThat(ends.member().button().await(MessageType.TAKEN).text(FieldType.GRANTED_PARTY))
          .contains(talker);
      assertReaches(ends.home(), ends.member());
      assertThat(ends.member().voice().group().heardFrom(talker)).isTrue();
    }
    net.leave(net.medic, ends);
  }

  @Test
  void aRadioRaisesAnEmergencyInMidCallAndTheHomeEndsIt() throws Exception {
    Ends ends = net.join(net.radio, "bea", CHAT);
    answer(ends.member().emergency(true).sendOffer("INVITE"), ends.home().awaitOffer());
    assertThat(ends.home().heard()).containsPattern("emergency-ind[^>]*><mcpttBoolean>true");

    ends.member().voice().say("officer needs help".getBytes(UTF_8));
    assertThat(ends.home().button().await(MessageType.REQUEST).indicator())
        .isEqualTo(Indicator.EMERGENCY);
    eventually(
        () ->
            assertThat(net.audited(ends.user()))
                .anyMatch(record -> record.contains("\"marked_by\":\"radio\"")));

    answer(ends.home().emergency(false).sendOffer("INVITE"), ends.member().awaitOffer());
    assertThat(ends.member().offer().header("Priority")).isEqualTo("normal");
    net.leave(net.radio, ends);
  }

  @Test
  void aPlainHomesEmergencyReachesAnMcMemberInTheBodyAndOnTheFloor() throws Exception {
    Ends ends = net.invite(net.police, "bo", net.radio.uri("prearranged"));
    answer(ends.home().emergency(true).sendOffer("INVITE"), ends.member().awaitOffer());

    assertThat(ends.member().heard()).containsPattern("emergency-ind[^>]*><mcpttBoolean>true");
    assertReaches(ends.home(), ends.member());
    assertThat(ends.member().button().await(MessageType.TAKEN).indicator())
        .isEqualTo(Indicator.EMERGENCY);
    hangUp(ends.home(), ends.member());
  }

  @Test
  void aMemberWhoJoinsAnEmergencyIsToldOfIt() throws Exception {
    Handset member = net.dialler(net.police, "bo", net.radio.uri("chat")).dial();
    Handset home = net.ringing(net.radio).answer(200, "Priority: emergency");
    member.awaitOutcome();

    assertThat(member.heard()).containsPattern("emergency-ind[^>]*><mcpttBoolean>true");
    assertThat(member.button().await(MessageType.IDLE).indicator()).isEqualTo(Indicator.EMERGENCY);
    hangUp(member, home);
  }

  @Test
  void anEmergencyInvitationRingsARadioAsOne() throws Exception {
    Handset home = net.inviter(net.police.uri("prearranged"), net.radio.uri("bo")).emergency(true);
    Handset radio = answer(home.dial(), net.ringing(net.radio));

    assertThat(radio.offer().header("Priority")).isEqualTo("emergency");
    hangUp(home, radio);
  }

  @Test
  void aGroupThatProtectsNothingIsClearEvenWithAnSpk() throws Exception {
    Handset member = net.dialler(net.iwf, "bo", net.police.uri("clear")).dial();
    Handset home = net.ringing(net.police).editing(sdp -> sdp.replace("SAVP", "AVP"));
    assertThat(home.heard()).contains("RTP/AVP");
    answer(member, home);

    World.assertBothHear(member, home);
    member.button().send(Talkgroups.request(net.iwf.uri("bo")));
    assertThat(new String(home.button().awaitDatagram(), UTF_8))
        .contains("MCPT", net.iwf.uri("bo"));
    hangUp(member, home);
  }
}
