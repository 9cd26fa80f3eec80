package org.segy.lab.calls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.calls.Talkgroups.acceptPublish;
import static org.segy.lab.calls.Talkgroups.answerPublish;
import static org.segy.lab.calls.Talkgroups.member;
import static org.segy.lab.calls.World.hangUp;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.signalling.Body;
import org.segy.lab.calls.Talkgroups.Ends;

@ExtendWith(Talkgroups.Shared.class)
class AffiliationTest {
  private static final String FOR_EVER = "4294967295";
  private static final String GROUP = "sip:prearranged@police.example";
  private static final String INFO =
      """
      <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>%s</mcpttURI></mcptt-request-uri>
      <mcptt-calling-user-id type="Normal"><mcpttURI>%s</mcpttURI></mcptt-calling-user-id>
      </mcptt-Params></mcpttinfo>""";
  private static final String PIDF =
      """
      <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:p="urn:3gpp:ns:mcpttPresInfo:1.0" entity="%s">
      <tuple id="%s"><status><p:affiliation client="urn:uuid:1"/></status><note>inside</note></tuple>
      <p:p-id>77</p:p-id></presence>""";

  private final Talkgroups net;

  AffiliationTest(Talkgroups net) {
    this.net = net;
  }

  /** A PUBLISH that has been sent. */
  private record Sent(Line line, SipText request) {
    SipText outcome() throws Exception {
      return line.awaitResponse(request, 200);
    }
  }

  private static Sent publish(Site site, String user, String group, String expires)
      throws Exception {
    return publish(
        site, user, group, UnaryOperator.identity(), "Event: presence", "Expires: " + expires);
  }

  private static Sent publish(
      Site site, String user, String group, UnaryOperator<String> editPidf, String... more)
      throws Exception {
    Body body =
        site.seal(
            List.of(
                Body.of(
                    "application/vnd.3gpp.mcptt-info+xml",
                    INFO.formatted(group, user).getBytes(ISO_8859_1)),
                Body.of(
                    "application/pidf+xml",
                    editPidf.apply(PIDF.formatted(group, user)).getBytes(ISO_8859_1))));
    List<String> headers = new ArrayList<>(List.of(more));
    headers.add("Content-Type: " + body.headers().first("Content-Type").orElseThrow());
    Line line = site.station().open(site.uri("mcptt"), "sip:mcptt@gateway.example");
    return new Sent(line, line.request("PUBLISH", headers, new String(body.octets(), ISO_8859_1)));
  }

  @ParameterizedTest
  @CsvSource({"fire", "medic", "iwf"})
  void aPublishIsPassedOnUnderTheHomesSpk(String at) throws Exception {
    Site site = net.site(at);
    String user = site.uri("beth");
    Sent sent = publish(site, user, GROUP, FOR_EVER);
    SipText onward =
        answerPublish(net.police, 200, "SIP-ETag: e1", "Expires: " + FOR_EVER, "Server: inside");

    assertThat(onward.head())
        .contains(
            "PUBLISH sip:mcptt@police.example",
            "Event: presence",
            "Expires: " + FOR_EVER,
            "icsi.mcptt");
    assertThat(onward.body()).contains("SignatureValue").doesNotContain(user, GROUP);
    assertThat(net.police.open(onward))
        .contains("entity=\"" + GROUP, "id=\"" + user, "client=\"urn:uuid:1\"", ">77<")
        .doesNotContain("inside");
    assertThat(sent.outcome().head())
        .contains("SIP/2.0 200", "SIP-ETag: e1", "Expires: " + FOR_EVER)
        .doesNotContain("inside");

    sent =
        publish(
            site,
            user,
            GROUP,
            UnaryOperator.identity(),
            "Event: presence",
            "Expires: 0",
            "SIP-If-Match: e1");
    assertThat(answerPublish(net.police, 412).head()).contains("Expires: 0", "SIP-If-Match: e1");
    assertThat(sent.outcome().status()).isEqualTo(412);
    assertThat(net.audited(user))
        .satisfiesExactly(
            joined -> assertThat(joined).contains(GROUP, "\"affiliated\":\"true\""),
            left -> assertThat(left).contains("\"affiliated\":\"false\""));
  }

  @ParameterizedTest(name = "{5}")
  @CsvSource({
    "cy@fire, few@police, ~, ~, 403, not-a-member",
    "bo@medic, chat@police, ~, ~, 404, unknown-caller",
    "bo@fire, chat@radio, ~, ~, 403, no-route",
    "bo@fire, closed@police, ~, ~, 403, group-disabled",
    "bo@fire, chat@police, id=\"sip:bo, id=\"sip:cy, 400, malformed",
    "bo@fire, chat@police, sip:chat, sip:few, 400, malformed",
    "bo@fire, chat@police, </presence>, '', 400, malformed"
  })
  void refusesAPublish(
      String user, String group, String good, String bad, int status, String reason)
      throws Exception {
    int before = net.audited("\"refused\":\"" + reason).size();
    SipText response =
        publish(
                net.fire,
                "sip:" + user + ".example",
                "sip:" + group + ".example",
                pidf -> pidf.replace(good, bad),
                "Event: presence")
            .outcome();

    assertThat(response.status()).isEqualTo(status);
    assertThat(response.head()).contains(reason);
    assertThat(net.audited("\"refused\":\"" + reason)).hasSize(before + 1);
  }

  @Test
  void otherEventsAndBareRefreshesGetTheAnswersOfRfc3903() throws Exception {
    Line line = net.fire.station().open(net.fire.uri("mcptt"), "sip:mcptt@gateway.example");

    assertThat(
            line.awaitResponse(line.request("PUBLISH", List.of("Event: poc-settings"), ""), 200)
                .status())
        .isEqualTo(489);
    assertThat(
            line.awaitResponse(
                    line.request("PUBLISH", List.of("Event: presence", "SIP-If-Match: e1"), ""),
                    200)
                .status())
        .isEqualTo(412);
  }

  @Test
  void theGatewayAnswersForAPlainHomeAndHonoursALeaver() throws Exception {
    String group = net.radio.uri("prearranged");
    String user = net.police.uri("bill");
    assertThat(publish(net.police, user, group, "0").outcome().status()).isEqualTo(200);

    for (Handset caller :
        List.of(net.inviter(group, user), net.dialler(net.police, "bill", group))) {
      assertThat(caller.dial().awaitOutcome().head())
          .contains("SIP/2.0 403", "\"120 user is not affiliated");
    }
    assertThat(net.audited("not-affiliated")).hasSize(2);
    net.leave(
        net.police,
        net.join(net.police, net.dialler(net.police, "bill", group).emergency(true), group));

    assertThat(publish(net.police, user, group, FOR_EVER).outcome().header("Expires"))
        .isEqualTo(FOR_EVER);
    Ends ends = net.invite(net.police, "bill", group);
    hangUp(ends.home(), ends.member());
  }

  @Test
  void aListedRadioIsAffiliatedRefreshedAndWithdrawn() throws Exception {
    net.define("standing", member("unit@radio") + member("bo@iwf"), Talkgroups.PRE_ARRANGED);

    SipText refused = answerPublish(net.police, 500);
    assertThat(net.police.open(refused))
        .contains("sip:unit@radio.example", "sip:standing@police.example", "client=\"urn:uuid:");
    assertThat(answerPublish(net.police, 200, "SIP-ETag: first", "Expires: 2").header("Expires"))
        .isEqualTo(FOR_EVER);
    // The home has restarted, and forgotten the tag.
    assertThat(answerPublish(net.police, 412).header("SIP-If-Match")).isEqualTo("first");
    assertThat(answerPublish(net.police, 200, "SIP-ETag: second").header("SIP-If-Match")).isEmpty();

    Ends ends = net.invite(net.radio, "unit", net.police.uri("standing"));
    hangUp(ends.home(), ends.member());

    net.define("standing", member("bo@iwf"), Talkgroups.PRE_ARRANGED);
    SipText withdrawal = acceptPublish(net.police);
    assertThat(withdrawal.head()).contains("Expires: 0", "SIP-If-Match: second");
    assertThat(net.police.open(withdrawal)).doesNotContain("client=");
    assertThat(net.audited("\"member\":\"sip:unit@radio.example")).hasSize(2);
  }

  @Test
  void aRadioThatDialsInIsAffiliatedFirstAndCallsEvenIfThatIsRefused() throws Exception {
    Handset radio = net.dialler(net.radio, "bo", GROUP).dial();
    String client =
        SipText.find("client=\"(.*?)\"", net.police.open(answerPublish(net.police, 403)))
            .orElseThrow();
    Handset home = net.ringing(net.police);

    assertThat(home.heard()).contains(client);
    home.respond(403);
    assertThat(radio.awaitOutcome().status()).isEqualTo(403);
    while (!acceptPublish(net.police).header("Expires").equals("0")) {
      // On a slow machine a retry comes first.
    }
  }
}
