package org.segy.gateway.signalling;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.gateway.signalling.McService.MCDATA;
import static org.segy.gateway.signalling.McService.MCPTT;
import static org.segy.gateway.signalling.Refusals.assertRefused;

import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.McInfo.Field;

class McInfoTest {
  private static McInfo read(String xml) throws RefusedException {
    return McInfo.find(List.of(Body.of(MCPTT.infoType(), xml.getBytes(UTF_8))), MCPTT);
  }

  private static String text(Body body) {
    return new String(body.octets(), UTF_8);
  }

  @Test
  void readsAnyPrefixOrderAndWrappingAndWritesTheSchemaForm() throws Exception {
    McInfo info =
        read(
            """
            <m:mcpttinfo xmlns:m="urn:3gpp:ns:mcpttInfo:1.0"><m:mcptt-Params>
              <m:emergency-ind><m:mcpttBoolean>1</m:mcpttBoolean></m:emergency-ind>
              <m:mcptt-calling-user-id> sip:a&amp;b@a.example </m:mcptt-calling-user-id>
              <m:session-type>private</m:session-type>
              <m:anyExt><m:inside-host>10.9.8.7</m:inside-host></m:anyExt>
            </m:mcptt-Params></m:mcpttinfo>""");

    assertThat(info.isTrue(Field.EMERGENCY)).isTrue();
    assertThat(text(info.toBody(MCPTT)))
        .isEqualTo(
            "<mcpttinfo xmlns=\"urn:3gpp:ns:mcpttInfo:1.0\"><mcptt-Params>"
                + "<session-type>private</session-type><mcptt-calling-user-id type=\"Normal\">"
                + "<mcpttURI>sip:a&amp;b@a.example</mcpttURI></mcptt-calling-user-id>"
                + "<emergency-ind type=\"Normal\"><mcpttBoolean>1</mcpttBoolean></emergency-ind>"
                + "</mcptt-Params></mcpttinfo>");
  }

  @Test
  void writesMcData() {
    McInfo info = McInfo.EMPTY.with(Field.REQUEST_URI, "sip:b@b").with(Field.TYPE, "group-sds");

    assertThat(text(info.toBody(MCDATA)))
        .isEqualTo(
            "<mcdatainfo xmlns=\"urn:3gpp:ns:mcdataInfo:1.0\"><mcdata-Params>"
                + "<request-type>group-sds</request-type><mcdata-request-uri type=\"Normal\">"
                + "<mcdataURI>sip:b@b</mcdataURI></mcdata-request-uri></mcdata-Params></mcdatainfo>");
  }

  @Test
  void refusesAmbiguityDtdsAndCiphertext() {
    String params = "<mcpttinfo><mcptt-Params>%s</mcptt-Params></mcpttinfo>";
    String caller = "<mcptt-calling-user-id>sip:a@a</mcptt-calling-user-id>";
    assertRefused(
        Refusal.MALFORMED, "more than one", () -> read(params.formatted(caller + caller)));
    assertRefused(Refusal.MALFORMED, "DTD", () -> read("<!DOCTYPE a []><mcpttinfo/>"));
    assertRefused(
        Refusal.MALFORMED,
        "control",
        () -> read("<?xml version='1.1'?>" + params.formatted("<mc-org>a&#1;b</mc-org>")));
    assertRefused(Refusal.MALFORMED, "root", () -> read("<other/>"));
    assertRefused(
        Refusal.BAD_XML_ENCRYPTION,
        "no SPK",
        () -> read(params.formatted("<mcptt-request-uri type='Encrypted'/>")));
  }

  @Test
  void flattensNestedResourceLists() throws Exception {
    String xml =
        "<resource-lists><list><entry uri='sip:a'/><list><entry uri='sip:b'/></list></list></resource-lists>";

    assertThat(ResourceLists.find(List.of(Body.of(ResourceLists.MEDIA_TYPE, xml.getBytes(UTF_8)))))
        .containsExactly("sip:a", "sip:b");
  }

  @Test
  void aRedirectNamesTheKmsToUse() {
    Body body =
        new KmsRedirect(
                Instant.parse("2026-01-01T00:00:00.5Z"),
                "sip:gw",
                new KmsRedirect.Party("sip:a", "kms.a", List.of()),
                new KmsRedirect.Party("sip:b", "kms.b\1", List.of("kms.gw")))
            .toBody();

    assertThat(text(body))
        .contains(
            "<Time>2026-01-01T00:00:00Z</Time>", "<InitiatorKmsList><ANY/></InitiatorKmsList>")
        .contains("<ReceiverKmsList><KmsUri>kms.gw</KmsUri></ReceiverKmsList>");
    assertThat(text(body)).contains("<ReceiverKmsUri>kms.b?</ReceiverKmsUri>");
  }

  @Test
  void relaysOnlyMcWarningsAndNeverTheirHost() {
    Headers far =
        Headers.of(
            "Warning",
            "399 10.9.8.7 \"110 user declined the call invitation\", 399 h \"500 db at 10.9.8.7\"");

    assertThat(Warnings.relayed(far).encode())
        .isEqualTo("Warning: 399 segy \"110 user declined the call invitation\"\r\n");
  }
}
