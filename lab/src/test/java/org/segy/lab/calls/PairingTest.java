package org.segy.lab.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.calls.World.answer;
import static org.segy.lab.calls.World.assertBothHear;
import static org.segy.lab.calls.World.hangUp;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.media.srtp.Suite;

/** Speech crosses between every kind of peer, whichever calls. */
@ExtendWith(World.Shared.class)
class PairingTest {
  private final World world;

  PairingTest(World world) {
    this.world = world;
  }

  @ParameterizedTest
  @CsvSource({
    "police, fire,", "fire, police,",
    "police, medic,", "medic, police,",
    "police, radio,", "radio, police,",
    "police, iwf,", "iwf, police,",
    "police, pbx, AES_CM_128_HMAC_SHA1_80", "pbx, police, AES_CM_128_HMAC_SHA1_80",
    "police, pbx, AEAD_AES_128_GCM", "pbx, police, AEAD_AES_128_GCM",
    "radio, pbx, AEAD_AES_128_GCM", "pbx, iwf, AES_CM_128_HMAC_SHA1_80"
  })
  void speechCrossesARollOverAndReInvitesFromBothEnds(String from, String to, Suite suite)
      throws Exception {
    Handset caller = world.caller(world.site(from), world.site(to));
    newSdesKey(caller, suite);
    caller.dial();
    Handset callee = world.ringing(world.site(to));
    newSdesKey(callee, suite);
    callee.respond(180);
    assertThat(caller.awaitProgress().status()).isEqualTo(180);
    answer(caller, callee);

    assertThat(List.of(callee.caller(), callee.callee()))
        .containsExactly(caller.caller(), caller.callee());
    assertBothHear(caller, callee);
    for (Handset mover : List.of(caller, callee)) {
      mover.voice().move();
      newSdesKey(mover, suite);
      answer(mover.sendOffer("INVITE"), (mover == caller ? callee : caller).awaitOffer());
      assertBothHear(caller, callee);
    }
    hangUp(callee, caller);

    assertNothingLeaks(world.site(from), caller, callee);
    assertNothingLeaks(world.site(to), callee, caller);
  }

  private static void newSdesKey(Handset handset, Suite suite) {
    if (suite != null) {
      handset.keys().useSdes(suite);
    }
  }

  private static void assertNothingLeaks(Site site, Handset own, Handset other) {
    String host = site.station().host().getHostAddress();
    for (SipText message : other.line().heard()) {
      assertThat(message.text())
          .doesNotContain(own.offer().header("Call-ID"), "o=" + site, "mcptt@" + site)
          // The gateway's own IPv6 address is the same as that peer's.
          .satisfies(
              text ->
                  assertThat(text.replace(host + ":", host + "\r")).doesNotContain(host + "\r"));
      assertThat(message.head().split("\nVia:", -1)).hasSize(2);
    }
  }

  @Test
  void withTheSameKeysSpeechCrossesUntouched() throws Exception {
    Handset caller = world.caller(world.police, world.fire);
    Handset callee = world.connect(caller, world.fire);

    assertThat(caller.voice().reaches(callee.voice(), 1)).isTrue();

    for (String gauge :
        List.of("calls_active", "peer_calls", "sip_dialogs", "media_ports", "media_keys")) {
      assertThat(world.service.metric("segy_" + gauge)).as(gauge).isPositive();
    }
    assertThat(callee.keys().pck().sameAs(caller.keys().pck())).isTrue();
    assertThat(callee.voice().lastOnWire()).isEqualTo(caller.voice().lastOnWire());
    assertThat(world.audited(caller.keys().pck().id().toString()))
        .singleElement()
        .asString()
        .contains("sip:al@police.example", "sip:bo@fire.example", "\"key_shared\":\"true\"");
    hangUp(caller, callee);
  }

  @Test
  void withSeparateKeysNeitherSideLearnsTheOthers() throws Exception {
    Handset caller = world.caller(world.police, world.medic);
    Handset callee = world.connect(caller, world.medic);

    assertThat(callee.keys().pck().key().sameAs(caller.keys().pck().key())).isFalse();
    assertThat(Arrays.equals(callee.keys().pck().rand(), caller.keys().pck().rand())).isFalse();
    assertThat(callee.offer().body())
        .contains("type=\"Encrypted\"", "SignatureValue")
        .doesNotContain("al@police");
    hangUp(caller, callee);
  }

  @ParameterizedTest
  @CsvSource({
    "police, fire, true",
    "police, medic, false",
    "police, radio, false",
    "iwf, police, false"
  })
  void theFirstToAnswerGetsTheCallAndMakesTheKey(String from, String to, boolean sameKey)
      throws Exception {
    Site far = world.site(to);
    Handset caller = world.caller(world.site(from), far).firstToAnswer(far.uri("cy")).dial();
    Handset loser = world.ringing(far).respond(180);
    Handset winner = world.ringing(far);
    assertThat(winner.heard()).doesNotContain("key-mgmt");

    answer(caller, winner);

    loser.awaitEnd("CANCEL");
    assertThat(caller.callee()).isEqualTo(far.uri("cy"));
    assertBothHear(caller, winner);
    assertThat(Arrays.equals(caller.voice().lastOnWire(), winner.voice().lastOnWire()))
        .isEqualTo(sameKey);
    hangUp(caller, winner);
  }
}
