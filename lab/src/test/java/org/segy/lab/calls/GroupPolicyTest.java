package org.segy.lab.calls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.calls.Talkgroups.member;
import static org.segy.lab.calls.World.eventually;
import static org.segy.lab.calls.World.hangUp;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.media.floor.FieldType;
import org.segy.gateway.media.floor.MessageType;
import org.segy.lab.calls.Talkgroups.Ends;

/** Who may take part in a group's calls, at their start and for as long as they last. */
@ExtendWith(Talkgroups.Shared.class)
class GroupPolicyTest {
  private static final String STRICT = "sip:strict@police.example";
  private static final int RECEIVE_ONLY = 5;
  private final Talkgroups net;

  GroupPolicyTest(Talkgroups net) {
    this.net = net;
  }

  private void assertRefused(Handset caller, int status, String warning, String reason)
      throws Exception {
    String fact = "\"refused\":\"" + reason + "\"";
    int before = net.audited(fact).size();
    SipText response = caller.dial().awaitOutcome();

    assertThat(response.status()).isEqualTo(status);
    assertThat(response.head()).contains("\"" + (warning == null ? reason : warning), reason);
    assertThat(net.audited(fact)).hasSize(before + 1).last().asString().contains("\"group\":");
  }

  @ParameterizedTest(name = "{0} dials {2}: {5}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          fire   | cy@fire      | few@police     | 403 | 116 user is not part | not-a-member
          radio  | cy@radio     | chat@police    | 403 | 116 user is not part | not-a-member
          fire   | bo@medic     | chat@police    | 404 | 141 user unknown     | unknown-caller
          fire   | bo@fire      | nothing@police | 404 |                      | unknown-group
          fire   | bo@fire      | chat@radio     | 403 | 179 service not      | no-route
          police | bo@police    | chat@police    | 403 | 179 service not      | no-route
          iwf    | bo@iwf       | closed@police  | 403 | 115 group is         | group-disabled
          iwf    | barred@iwf   | strict@police  | 403 |                      | not-entitled
          fire   | bo@fire      | strict@police  | 403 |                      | floor-unprotected
          fire   | bo@fire      | keyless@police | 488 |                      | no-group-key
          """)
  void refusesAJoin(String at, String user, String group, int status, String warning, String reason)
      throws Exception {
    assertRefused(
        net.handset(net.site(at), uri(user), uri(group)).inGroup("chat", uri(group)),
        status,
        warning,
        reason);
  }

  @ParameterizedTest(name = "{0} invites {2} to {3}: {6}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          police | al@police | cy@fire   | few@police  | 403 | 116 user is not part | not-a-member
          police | cy@fire   | bo@fire   | few@police  | 403 | 116 user is not part | not-a-member
          fire   | bo@fire   | bo@medic  | chat@police | 403 | 179 service not      | no-route
          police | al@police | bo@police | chat@police | 403 | 179 service not      | no-route
          iwf    | al@iwf    | bo@fire   | chat@iwf    | 403 | 179 service not      | no-route
          """)
  void refusesAnInvitation(
      String from,
      String caller,
      String member,
      String group,
      int status,
      String warning,
      String reason)
      throws Exception {
    assertRefused(
        net.handset(net.site(from), uri(caller), uri(member)).inGroup("prearranged", uri(group)),
        status,
        warning,
        reason);
  }

  private static String uri(String name) {
    return "sip:" + name + ".example";
  }

  @Test
  void aReloadThatClosesTheRouteEndsACall() throws Exception {
    Ends ends = net.join(net.fire, "bo", net.police.uri("chat"));

    net.reload(
        yaml ->
            yaml.replace("fire, to: police, allow: [group-call, ", "fire, to: police, allow: ["));
    ends.member().awaitEnd("BYE");
    ends.home().awaitEnd("BYE");
    net.reload(yaml -> yaml);
  }

  @Test
  void aPlainPeerDialsAGroupByItsNumber() throws Exception {
    assertRefused(
        net.handset(net.radio, net.radio.uri("bo"), "sip:900@127.0.0.1"),
        403,
        "116",
        "not-a-member");
  }

  @Test
  void theHomesOwnRefusalCrossesAndIsAudited() throws Exception {
    Handset member = net.dialler(net.fire, "bo", net.police.uri("prearranged")).dial();
    net.ringing(net.police)
        .respond(
            403, "Warning: 399 cf.police.example \"120 user is not affiliated to this group\"");

    assertThat(member.awaitOutcome().header("Warning"))
        .isEqualTo("399 segy \"120 user is not affiliated to this group\"");
    eventually(() -> assertThat(net.audited("120 user is not affiliated")).isNotEmpty());
  }

  @Test
  void aHomeThatAnswersInClearGetsNoCall() throws Exception {
    Handset member = net.dialler(net.iwf, "bo", net.police.uri("chat")).dial();
    net.ringing(net.police).editing(sdp -> sdp.replace("SAVP", "AVP")).answer(200).awaitEnd("BYE");

    assertThat(member.awaitOutcome().status()).isEqualTo(488);
  }

  @Test
  void aMemberWhoOffersClearSpeechIsStillSentSrtpAndNotHeardInClear() throws Exception {
    String group = net.police.uri("chat");
    Handset member = net.dialler(net.fire, "bo", group).editing(sdp -> sdp.replace("SAVP", "AVP"));
    Handset home = World.answer(member.dial(), net.ringing(net.police));
    double before = net.dropped("malformed");

    member.voice().say("in clear".getBytes(UTF_8));
    eventually(() -> assertThat(net.dropped("malformed")).isEqualTo(before + 1));
    net.homeTalks(net.fire, net.keyed(net.fire, new Ends(member, home, member.caller(), group)));
    hangUp(member, home);
  }

  @Test
  void aReceiveOnlyMemberListensAndCannotTalkUnderAnyName() throws Exception {
    Ends ends = net.join(net.iwf, "ears", STRICT);
    double before = net.dropped("not-allowed");
    net.homeTalks(net.iwf, ends);

    for (String name : List.of(ends.user(), net.police.uri("al"), net.iwf.uri("stranger"))) {
      ends.member().button().send(Talkgroups.request(name));
      assertThat(ends.member().button().await(MessageType.DENY).number(FieldType.REJECT_CAUSE))
          .hasValue(RECEIVE_ONLY);
    }
    ends.member().voice().say("talking all the same".getBytes(UTF_8));
    eventually(() -> assertThat(net.dropped("not-allowed")).isEqualTo(before + 4));
    net.leave(net.iwf, ends);
  }

  @Test
  void onlyTheRulesLetAMemberRaiseAnEmergency() throws Exception {
    assertRefused(net.dialler(net.iwf, "bo", STRICT).emergency(true), 403, null, "not-entitled");

    Ends ends = net.join(net.iwf, "bo", STRICT);
    assertThat(ends.member().emergency(true).sendOffer("INVITE").awaitOutcome().status())
        .isEqualTo(403);
    net.memberTalks(net.iwf, ends);

    // Once the home has declared one, the member's offers may say so.
    World.answer(ends.home().emergency(true).sendOffer("INVITE"), ends.member().awaitOffer());
    World.answer(ends.member().sendOffer("INVITE"), ends.home().awaitOffer());
    net.leave(net.iwf, ends);
  }

  @ParameterizedTest(name = "{2}")
  @CsvSource({
    "cy@iwf, '', not-a-member",
    "bo@iwf, <gi:on-network-disabled/>, group-disabled",
    "bo@iwf, <gi:protect-media>false</gi:protect-media>, unacceptable-media"
  })
  void aChangedDocumentEndsACall(String listed, String more, String reason) throws Exception {
    String group = net.police.uri("changing");
    // A standing affiliation shows when the gateway has taken up the document.
    net.define("changing", member("bo@iwf") + member("bo@radio"), Talkgroups.PRE_ARRANGED);
    Talkgroups.acceptPublish(net.police);
    Ends ends = net.join(net.iwf, "bo", group);
    net.homeTalks(net.iwf, ends);

    net.define("changing", member(listed), more);

    ends.member().awaitEnd("BYE");
    ends.home().awaitEnd("BYE");
    Talkgroups.acceptPublish(net.police);
    eventually(
        () ->
            assertThat(net.audited(group))
                .anyMatch(record -> record.contains("\"refused\":\"" + reason)));
  }
}
