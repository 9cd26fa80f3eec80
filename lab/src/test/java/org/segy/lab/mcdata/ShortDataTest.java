package org.segy.lab.mcdata;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.mcdata.DataWorld.TEXT;
import static org.segy.lab.mcdata.DataWorld.assertRefused;
import static org.segy.lab.mcdata.DataWorld.deliver;
import static org.segy.lab.mcdata.DataWorld.isMc;
import static org.segy.lab.mcdata.DataWorld.keyed;
import static org.segy.lab.mcdata.DataWorld.newPck;
import static org.segy.lab.mcdata.DataWorld.newUser;
import static org.segy.lab.mcdata.DataWorld.saying;

import java.io.IOException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.segy.lab.calls.Site;
import org.segy.mikeysakke.keys.TransportedKey;

/** One-to-one messages and their notifications, between each kind of peer. */
@ExtendWith(DataWorld.Shared.class)
class ShortDataTest {
  private final DataWorld world;
  private final Site police;

  ShortDataTest(DataWorld world) {
    this.world = world;
    this.police = world.police;
  }

  static Stream<Arguments> pairings() {
    return Stream.of(
            "police fire",
            "police medic",
            "police iwf",
            "police radio",
            "police pbx",
            "radio iwf",
            "radio pbx",
            "iwf pbx")
        .map(pair -> pair.split(" ", -1))
        .flatMap(ends -> Stream.of(Arguments.of(ends[0], ends[1]), Arguments.of(ends[1], ends[0])));
  }

  @ParameterizedTest
  @MethodSource("pairings")
  void aTextAndItsNotificationCross(String fromName, String toName) throws Exception {
    Site from = world.site(fromName);
    Site to = world.site(toName);
    String al = newUser(from);
    String bo = newUser(to);
    String signalling = Wire.signalling(Wire.SDS) + "81";
    TransportedKey pck = newPck();

    Delivery got = deliver(send(from, al, bo, signalling, pck), to);

    if (to.isPlain()) {
      assertThat(got.text()).isEqualTo(TEXT);
      assertThat(got.message().head())
          .startsWith("MESSAGE " + bo)
          .contains("From: <" + al + ">", "text/plain;charset=UTF-8");
    } else {
      assertThat(
              List.of(
                  got.info("request-type"), got.info("calling-user-id"), got.info("request-uri")))
          .containsExactly("one-to-one-sds", al, bo);
      assertThat(got.message().head())
          .contains(
              "*;+g.3gpp.mcdata.sds;require;explicit",
              "P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcdata.sds",
              "Max-Forwards: 69");
      assertThat(isMc(to) ? got.open(got.pck()) : got.payload()).isEqualTo(Wire.textPayload(TEXT));
      assertThat(
              !isMc(to)
                  || got.pck().sameAs(pck) == (fromName + toName).matches("policefire|firepolice"))
          .isTrue();
      assertThat(from.isPlain() || got.signalling().equals(signalling)).isTrue();
      assertThat(got.signalling().endsWith("81") && got.signalling().length() == 78)
          .isEqualTo(from != world.radio);
      if (from != world.radio) {
        Draft report =
            new Draft(to)
                .naming("calling-user-id", bo)
                .listing(al)
                .signalling(Wire.notification(Wire.SDS_NOTIFICATION, 2, got.signalling()));
        assertDelivered(deliver(report.send(), from), signalling, bo);
      }
    }
    if (to.isPlain() && !from.isPlain()) {
      assertDelivered(Delivery.at(from).answer(200), signalling, bo);
    } else if (to.isPlain() && from == world.pbx) {
      assertThat(Delivery.at(from).answer(200).text()).isEqualTo("[delivered]");
    }
  }

  private static Draft.Sent send(
      Site from, String al, String bo, String signalling, TransportedKey pck) throws Exception {
    if (from.isPlain()) {
      return Draft.plainText(from, al, bo, TEXT);
    }
    return isMc(from)
        ? keyed(from, al, bo, pck)
            .signalling(signalling)
            .payload(Wire.seal("43", pck, Wire.textPayload(TEXT)))
            .send()
        : Draft.between(from, al, bo).signalling(signalling).payload(Wire.textPayload(TEXT)).send();
  }

  private static void assertDelivered(Delivery report, String signalling, String by)
      throws IOException {
    if (report.site().isPlain()) {
      assertThat(report.text()).isEqualTo("[delivered]");
    } else {
      assertThat(report.signalling())
          .startsWith("0502")
          .endsWith(Wire.ids(signalling) + Wire.element("51", Wire.hex(by)));
      assertThat(report.listed()).isNotEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource({"82, 200", "81, 202"})
  void whatAPlainPeerCannotReportIsSaidToBeSo(String asked, int status) throws Exception {
    Draft.Sent sent =
        send(
            police,
            newUser(police),
            newUser(world.radio),
            Wire.signalling(Wire.SDS) + asked,
            newPck());
    Delivery.at(world.radio).answer(status);

    assertThat(sent.status()).isEqualTo(status);
    assertThat(Delivery.at(police).answer(200).signalling()).startsWith("0505");
  }

  @Test
  void identitiesAreMappedInTheXmlTheSignallingAndTheKey() throws Exception {
    String car = police.uri("car-7");
    String fixed = Wire.signalling(Wire.SDS);
    TransportedKey pck = newPck();
    String shuffled =
        Wire.element("51", Wire.hex(car)) + "81" + Wire.element("7c", Wire.hex(car)) + "2207";

    Delivery got =
        deliver(send(police, car, newUser(world.medic), fixed + shuffled, pck), world.medic);

    assertThat(got.info("calling-user-id")).isEqualTo("sip:mapped-7@medic.invalid");
    assertThat(got.signalling())
        .isEqualTo(fixed + "220781" + Wire.element("51", Wire.hex("sip:mapped-7@medic.invalid")));
    assertThat(got.open(got.pck())).isEqualTo(Wire.textPayload(TEXT));
    assertThat(got.message().text()).doesNotContain("mapped-7@medic.invalid</", "car-7");
  }

  @Test
  void aPlainPeerUsesItsOwnNumbersAndCharacterSet() throws Exception {
    Draft.Sent sent =
        Draft.plain(
            world.radio,
            "sip:4012@127.0.0.7",
            "sip:709@127.0.0.1",
            TEXT.getBytes(ISO_8859_1),
            "Content-Type: text/plain; charset=iso-8859-1");
    Delivery got = deliver(sent, police);
    assertThat(got.info("calling-user-id")).isEqualTo(world.radio.uri("unit-12"));
    assertThat(got.open(got.pck())).isEqualTo(Wire.textPayload(TEXT));

    String two =
        "0302"
            + Wire.element("78", "0a03f7feff00e9")
            + Wire.element("78", "03" + Wire.hex("https://a.example/"));
    Draft reply =
        Draft.between(police, police.uri("car-9"), world.radio.uri("unit-12"))
            .signalling(Wire.signalling(Wire.SDS))
            .payload(Wire.seal("43", got.pck(), two));
    Delivery back = deliver(reply.send(), world.radio);
    assertThat(back.message().head()).startsWith("MESSAGE sip:4012@").contains("From: <sip:709@");
    assertThat(back.text()).isEqualTo("é\r\nhttps://a.example/");
  }

  @Test
  void theLegAndTheDataPsisAreKept() throws Exception {
    String al = newUser(police);
    String bo = newUser(world.fire);
    TransportedKey pck = newPck();
    String asText =
        Wire.hex(
            Base64.getEncoder()
                .encodeToString(HexFormat.of().parseHex(Draft.keyMessage(police, al, bo, pck))));

    Delivery got =
        deliver(
            saying(
                    new Draft(police).naming("calling-user-id", al).listing(bo).keyMessage(asText),
                    pck,
                    TEXT)
                .send(),
            world.fire);

    assertThat(got.message().head())
        .startsWith("MESSAGE sip:mcdata@fire.example ")
        .contains("P-Asserted-Identity: <sip:mcdata@gateway.example>");
    assertThat(got.listed()).isEqualTo(bo);
    assertThat(got.info("request-uri")).isEmpty();
    assertThat(got.open(pck)).isEqualTo(Wire.textPayload(TEXT));
  }

  @Test
  void aRedeliveryIsNoReplayAndAReplyNeedsNoNewKey() throws Exception {
    String al = newUser(police);
    String bo = newUser(world.fire);
    TransportedKey pck = newPck();
    Draft draft = saying(keyed(police, al, bo, pck), pck, TEXT);
    deliver(draft.send(), world.fire);
    deliver(draft.send(), world.fire);

    Delivery reply = deliver(saying(Draft.between(world.fire, bo, al), pck, "ok").send(), police);

    assertThat(reply.hasKey()).isFalse();
    assertThat(reply.open(pck)).isEqualTo(Wire.textPayload("ok"));
    assertThat(world.audited(pck.id().toString())).hasSize(2);
    assertThat(world.audited(al))
        .filteredOn(record -> record.contains("short-data"))
        .hasSize(3)
        .noneMatch(record -> record.contains("Zufahrt"));
    assertThat(
            world.service.metric("segy_data_messages_total", "from=\"fire\"", "outcome=\"taken\""))
        .isPositive();
  }

  @Test
  void aOneWayRouteLetsBackOnlyTheNotificationsOfWhatCrossed() throws Exception {
    String al = newUser(police);
    String bo = newUser(world.pager);
    String signalling = Wire.signalling(Wire.SDS) + "81";
    deliver(send(police, al, bo, signalling, newPck()), world.pager);
    Function<String, Draft> report =
        about ->
            Draft.between(world.pager, bo, al)
                .signalling(Wire.notification(Wire.SDS_NOTIFICATION, 2, about));

    assertThat(deliver(report.apply(signalling).send(), police).signalling())
        .contains(Wire.ids(signalling));
    assertRefused(report.apply(Wire.signalling(Wire.SDS)).send(), 403, "no-route");
    assertRefused(
        send(world.pager, bo, al, signalling, newPck()),
        403,
        "179 service not authorized",
        "no-route");
  }

  @Test
  void lmrKeyManagementCrossesUnchanged() throws Exception {
    String type = "application/vnd.3gpp.interworking-data";
    String opaque = "0101" + Wire.element("78", "02000d0a2d2dff0d");
    String al = newUser(police);
    String kmf = world.iwf.uri("kmf");

    Delivery overMcptt =
        deliver(
            new Draft(world.iwf).overMcptt().naming("request-uri", al).part(type, opaque).send(),
            police);
    assertThat(overMcptt.parts(type)).containsExactly(opaque);
    assertThat(overMcptt.info("request-uri")).isEqualTo(al);
    assertThat(overMcptt.message().header("P-Asserted-Service")).endsWith("icsi.mcptt");

    Delivery overMcData =
        deliver(
            new Draft(police).naming("calling-user-id", al).listing(kmf).part(type, opaque).send(),
            world.iwf);
    assertThat(overMcData.parts(type)).containsExactly(opaque);
    assertThat(overMcData.listed()).isEqualTo(kmf);
    assertThat(overMcData.message().header("P-Asserted-Service")).endsWith("icsi.mcdata");

    Delivery plain =
        deliver(
            Draft.between(police, al, world.radio.uri("kmf")).part(type, opaque).send(),
            world.radio);
    assertThat(plain.parts(type)).containsExactly(opaque);
    Draft.Sent back =
        Draft.plain(
            world.radio,
            world.radio.uri("kmf"),
            al,
            HexFormat.of().parseHex(opaque),
            "Content-Type: " + type);
    assertThat(deliver(back, police).parts(type)).containsExactly(opaque);
  }
}
