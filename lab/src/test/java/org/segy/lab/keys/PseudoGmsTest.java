package org.segy.lab.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.segy.gateway.config.ConfigException;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.groups.documents.Gktp;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.media.GroupKeys;
import org.segy.gateway.store.GroupKeyTable;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.mikey.KeyParameters;

/** When the pseudo GMS makes a key, and what the rules of a group allow. */
class PseudoGmsTest extends CoreFixture {
  private static final String CHANNEL = "sip:ch1@radio.example";

  @BeforeEach
  void homeOnTheRadioSystem() {
    routes += "- {from: radio, to: fire, allow: group-key}\n";
    groups +=
        "  sip:ch1@radio.example: {home: radio, members: [sip:a@fire.example, \"sip:unit-*@fire.example\"], rekey: {every: 1h, notice: 1m}}\n";
  }

  @Test
  void keysChangeOnScheduleWithNoGap() throws Exception {
    Instant start = clock.instant();
    Set<KeyId> used = new LinkedHashSet<>();
    Random random = new Random(5);
    while (clock.instant().isBefore(start.plus(Duration.ofMinutes(200)))) {
      used.add(keys(CHANNEL).current().id());
      clock.advance(Duration.ofSeconds(1 + random.nextInt(59)));
    }

    assertThat(used).hasSize(4);
    assertThat(core().store().read(GroupKeyTable::held)).as("the old ones are erased").hasSize(1);
    assertThat(core().groups().directory().keys(CHANNEL, "police").current())
        .as("it has no route")
        .isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "sip:a@fire.example, sip:b@fire.example, true",
    "unit-*, unit-1*, true",
    "sip:a@fire.example, '\"sip:a*@fire.example\"', false"
  })
  void aMemberWhoLeavesWhileTheGatewayIsDownCausesAChange(
      String before, String after, boolean changes) throws Exception {
    KeyId old = keys(CHANNEL).current().id();
    closeCore();
    groups = groups.replace(before, after);

    assertThat(keys(CHANNEL).current().id()).isEqualTo(old);
    clock.advance(Duration.ofSeconds(121));
    assertThat(keys(CHANNEL).find(old.value()) == null).isEqualTo(changes);
    assertThat(keys(CHANNEL).current()).isNotNull();
  }

  @Test
  void aClockThatWasAheadLeavesNoGroupWaitingForItsKey() throws Exception {
    Set<KeyId> used = new LinkedHashSet<>();
    for (Duration step : List.of(Duration.ZERO, Duration.ofDays(9), Duration.ofMinutes(3))) {
      clock.advance(step);
      used.add(keys(CHANNEL).current().id());
    }
    clock.advance(Duration.ofDays(-9));
    core().groups().pseudoGms().reconcile();

    assertThat(keys(CHANNEL).current().id()).isNotIn(used);
    assertThat(audit()).anyMatch(record -> "clock".equals(record.getString("cause")));
  }

  @Test
  void revokingTheNewKeyNeverBringsTheOldOneBack() throws Exception {
    KeyId old = keys(CHANNEL).current().id();
    KeyId pending = core().groups().pseudoGms().rekey(CHANNEL).get(0).id();
    core().groups().pseudoGms().revoke(CHANNEL, Optional.of(pending));

    assertThat(keys(CHANNEL).current().id()).isNotIn(old, pending);
    clock.advance(Duration.ofSeconds(61));
    assertThat(keys(CHANNEL).find(old.value())).isNull();
    assertThat(
            audit().stream()
                .map(record -> record.getString("status") + " " + record.getString("cause")))
        .containsExactly(
            "made first", "made operator", "revoked operator", "made revocation", "erased retired");
  }

  @Test
  void aMirrorHasItsSourcesTimesAndEndsWithIt() throws Exception {
    routes = routes.replaceFirst("]}", "], keys: separate}");
    Instant start = clock.instant().plusSeconds(60);
    take(LIVE.withActivation(start));
    assertThat(keys(OPS).current()).isNull();

    clock.set(start);
    KeyId mirror = keys(OPS).current().id();
    assertThat(mirror).isNotEqualTo(gmk.id());
    assertThat(core().groups().directory().keys(OPS, "police").current().sameAs(gmk)).isTrue();

    take(LIVE.withActivation(start).withExpiry(start.plusSeconds(10)));
    GroupKeys keys = keys(OPS);
    assertThat(keys.current().id()).isEqualTo(mirror);
    clock.advance(Duration.ofSeconds(11));
    assertThat(keys.current()).isNull();
  }

  @Test
  void aDocumentDecidesWhoTalksAndABrokenOneChangesNothing() throws Exception {
    Path file = gateway.directory().resolve("ch1.xml");
    String document =
        """
        <group><list-service uri="sip:ch1@radio.example"><list>
          <entry uri="sip:unit-bob@fire.example"/><entry uri="sip:outside@fire.example"/>
          <entry uri="sip:unit-2@fire.example"><on-network-recvonly/></entry>
          <entry uri="sip:scanner@radio.example"><on-network-recvonly/></entry>
        </list><protect-media>false</protect-media></list-service></group>""";
    Files.writeString(file, document);
    groups = groups.replace("rekey:", "document: ch1.xml, rekey:");
    assertThat(keys(CHANNEL).current()).as("clear media needs no GMK").isNull();
    Files.writeString(file, document.substring(0, 50));
    keys(CHANNEL);

    GroupRules rules = core().groups().directory().rules(CHANNEL);
    assertThat(rules.namedMembers()).containsExactly(BOB, FIRE.uri("unit-2"));
    assertThat(
            Stream.of(
                    BOB,
                    FIRE.uri("unit-2"),
                    FIRE.uri("unit-3"),
                    FIRE.uri("outside"),
                    "sip:7@radio.example",
                    "sip:scanner@radio.example")
                .filter(rules::mayTalk))
        .containsExactly(BOB, "sip:7@radio.example");
    assertThat(audit())
        .singleElement()
        .matches(record -> record.getString("refused").equals("malformed"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {home: radio}                                             | "members" is missing
      {home: radio, document: none.xml}                         | none.xml: no such file
      {home: radio, document: fire-kms.xml}                     | where <group> is expected
      {home: radio, document: xcap}                             | needs the gms.xcap-root of radio
      {home: radio, document: xcap, type: chat}                 | document decides this
      {home: radio, members: sip:a@fire.example, constituents: sip:x@y} | members are its constituents'
      {home: radio, members: sip:a@fire.example, subscribe-as: sip:a@radio.example} | other than the home
      {home: radio, members: sip:a@fire.example, regroup-by: army} | one of the peers
      {home: radio, members: sip:a@fire.example, rekey: {every: 10s, notice: 6s}} | a time from 0s to 5s
      """)
  void aGroupsSettingsAreChecked(String settings, String complaint) {
    groups += "  sip:ch2@radio.example: " + settings + "\n";

    assertThatThrownBy(this::core)
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(complaint);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {xcap-root: "http://gms.fire.example/"}      | a URL such as https:
      {xcap-root: "https://u:p@gms.fire.example/"} | a URL such as https:
      {token: abc}                                 | never inline
      {mkfc-servers: sip:mcptt@police.example}     | not among the peer's identities
      """)
  void aPeersSettingsAreChecked(String settings, String complaint) {
    fire += "    gms: " + settings + "\n";

    assertThatThrownBy(this::core)
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(complaint);
  }

  private void take(KeyParameters about) throws Exception {
    Gktp gktp =
        new Gktp(
            KeyType.GMK,
            Optional.empty(),
            "1",
            Optional.empty(),
            HexFormat.of().formatHex(gmkMessage(about)));
    assertThat(
            core()
                .groups()
                .intake()
                .take(GktpDocument.of(OPS, List.of(gktp)), claims(null, null), Optional.empty()))
        .isEmpty();
  }

  private GroupKeys keys(String group) throws Exception {
    core().groups().pseudoGms().reconcile();
    core().groups().directory().refresh();
    return core().groups().directory().keys(group, "fire");
  }
}
