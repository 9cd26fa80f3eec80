package org.segy.lab.mcdata;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.mcdata.DataWorld.TEXT;
import static org.segy.lab.mcdata.DataWorld.deliver;
import static org.segy.lab.mcdata.DataWorld.keyed;
import static org.segy.lab.mcdata.DataWorld.newPck;
import static org.segy.lab.mcdata.DataWorld.newUser;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.segy.lab.calls.Site;
import org.segy.mikeysakke.keys.TransportedKey;

/** The framings of a protected payload, and messages in several parts. */
@ExtendWith(DataWorld.Shared.class)
class PayloadFormsTest {
  private final DataWorld world;
  private final Site police;

  PayloadFormsTest(DataWorld world) {
    this.world = world;
    this.police = world.police;
  }

  @Test
  void everyFormOfPayloadIsAcceptedAndAnsweredInItsFraming() throws Exception {
    String al = newUser(police);
    String bo = newUser(world.iwf);
    TransportedKey pck = newPck();
    String whole = Wire.textPayload(TEXT);
    String attached =
        Wire.seal("43", pck, whole) + Wire.element("7f", Draft.keyMessage(police, al, bo, pck));
    UnaryOperator<String> framed = inner -> "0301" + Wire.element("7a", inner);
    for (String payload :
        List.of(
            attached,
            Wire.seal("43", pck, 0, 0, "01", whole),
            Wire.seal("43", pck, 77, 0, "", whole),
            framed.apply(Wire.seal("43", pck, whole)),
            framed.apply(Wire.seal("43", pck, whole.substring(4))),
            framed.apply(Wire.seal("43", pck, whole.substring(10))),
            Wire.seal(
                "43", police.spk().orElseThrow(), framed.apply(Wire.seal("43", pck, whole))))) {
      Draft draft =
          Draft.between(police, al, bo).signalling(Wire.signalling(Wire.SDS)).payload(payload);
      assertThat(deliver(draft.send(), world.iwf).payload()).isEqualTo(whole);
    }

    Delivery reply =
        deliver(
            Draft.between(world.iwf, bo, al)
                .signalling(Wire.signalling(Wire.SDS))
                .payload(whole)
                .send(),
            police);

    assertThat(reply.payload()).startsWith("03017a");
    assertThat(Wire.Sealed.of(reply.payload().substring(10), false).open(reply.pck()))
        .isEqualTo(whole.substring(4));
  }

  @Test
  void aPayloadWhoseLengthsFitWithAndWithoutTheOptionalOctetOpens() throws Exception {
    String al = newUser(police);
    String bo = newUser(world.iwf);
    TransportedKey pck = newPck();
    String whole = Wire.textPayload("x".repeat(0x7877 - 16 - 6));

    Draft draft =
        keyed(police, al, bo, pck)
            .signalling(Wire.signalling(Wire.SDS))
            .payload(Wire.seal("43", pck, 0, 0, "01", whole));

    assertThat(deliver(draft.send(), world.iwf).payload()).isEqualTo(whole);
  }

  @Test
  void aSeriesIsJoinedInAnyOrderAndOnlyThenAnswered() throws Exception {
    String al = newUser(police);
    String bo = newUser(world.radio);
    TransportedKey pck = newPck();
    String whole = Wire.textPayload(TEXT);
    List<String> pieces =
        List.of(whole.substring(0, 2), whole.substring(2, 30), whole.substring(30));
    Draft[] drafts = {
      keyed(police, al, bo, pck),
      Draft.between(police, al, bo),
      Draft.between(police, al, bo),
      Draft.between(police, al, bo)
    };
    List<Draft.Sent> sent = new ArrayList<>();
    for (int sequence : new int[] {2, 0, 2, 1}) {
      sent.add(
          drafts[sent.size()]
              .signalling(Wire.signalling(Wire.SDS))
              .payload(Wire.seal("43", pck, 9, sequence, "", pieces.get(sequence)))
              .send());
    }

    Delivery got = Delivery.at(world.radio);
    assertThat(sent).noneMatch(Draft.Sent::isAnswered);
    got.answer(200);

    assertThat(got.text()).isEqualTo(TEXT);
    for (Draft.Sent part : sent) {
      assertThat(part.status()).isEqualTo(200);
    }
  }

  @Test
  void aPeerGetsTheFormThatItsSettingsAskFor() throws Exception {
    String al = newUser(world.radio);
    String bo = newUser(world.coast);
    String text = "0123456789".repeat(25);
    Draft.Sent sent = Draft.plainText(world.radio, al, bo, text);
    List<Delivery> parts =
        List.of(Delivery.at(world.coast), Delivery.at(world.coast), Delivery.at(world.coast));

    StringBuilder joined = new StringBuilder();
    Set<String> payloadIds = new HashSet<>();
    for (Delivery part : parts) {
      assertThat(sent.isAnswered()).isFalse();
      assertThat(part.payload()).startsWith("8310");
      String framed =
          Wire.verify(part.payload(), world.coast.gatewayKms().userAt(al, Instant.now()));
      Wire.Sealed sealed = Wire.Sealed.of(framed.substring(10), true);
      assertThat(
              List.of(
                  framed.substring(0, 6),
                  sealed.iei(),
                  sealed.rest().substring(0, 2),
                  part.listed()))
          .containsExactly("03017a", "00", "7f", bo);
      assertThat(sealed.sequence()).isEqualTo(parts.indexOf(part));
      assertThat(part.hasKey()).isFalse();
      payloadIds.add(sealed.payloadId());
      joined.append(sealed.open(part.pck(sealed.rest().substring(6))));
      part.answer(202);
    }

    assertThat(sent.status()).isEqualTo(202);
    assertThat(payloadIds).hasSize(1).doesNotContain("00000000");
    assertThat(joined.toString()).isEqualTo(Wire.textPayload(text).substring(4));
  }
}
