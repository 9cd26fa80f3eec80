package org.segy.lab.kms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.custody.Appliance.POLICE;
import static org.segy.lab.custody.Appliance.assertFails;
import static org.segy.lab.kms.RunningKms.KMS;
import static org.segy.lab.kms.RunningKms.RADIO;
import static org.segy.lab.kms.RunningKms.assertError;
import static org.segy.lab.kms.RunningKms.domains;
import static org.segy.lab.kms.RunningKms.request;
import static org.segy.lab.kms.RunningKms.url;

import io.vertx.core.json.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.kms.protocol.Heading;
import org.segy.lab.ApiClient.Answer;
import org.segy.lab.Segy;

/** Who may ask for certificates, and what each is told. */
abstract class CallerCases {
  private final RunningKms kms;

  @TempDir Path files;

  CallerCases(RunningKms kms) {
    this.kms = kms;
  }

  @Test
  void aPartnerLearnsOfThePseudoKmsAndOfNoOtherPartner() throws Exception {
    Answer init = kms.post(kms.police, "init", "");
    assertThat(init.contentType()).isEqualTo("application/xml");
    assertThat(init.body()).contains("<KmsInit ", "Role=\"Root\"", "IsSecurityGateway=\"true\"");
    assertThat(domains(init)).containsExactly(kms.gateway.kms());
    assertThat(domains(kms.post(kms.police, "cert/" + KMS + "/EE00000000000000", "")))
        .containsExactly(kms.gateway.kms());
    assertError(kms.post(kms.police, "cert/kms.fire.example", ""), 404, "no certificate");

    Answer cache = kms.post(kms.police, "certcache", "");
    assertThat(domains(cache)).containsExactly(kms.gateway.kms());
    String number = cache.body().replaceAll(".*CacheNum=\"(\\d+)\".*", "$1");
    assertThat(kms.post(kms.police, "certcache/" + number, "").body())
        .contains("CacheNum")
        .doesNotContain("KmsCertificate");
    assertThat(domains(kms.post(kms.radio, "certcache/" + number, "")))
        .containsExactly(kms.gateway.kms(), POLICE.kms());
  }

  @Test
  void aRequestIsEchoedOrRefusedWithAKmsError() throws Exception {
    String request = request("alice@police.example", "init", null);
    assertThat(kms.post(kms.police, "init", request).body())
        .contains("<UserUri>alice@police.example<", ">" + url("init") + "<", "KmsInit");

    assertError(kms.post(kms.police, "certcache", request), 400, "ClientReqUrl");
    assertError(
        kms.post(kms.police, "init", request.replace(KMS, "kms.example")), 400, "wrong-kms");
    assertError(
        kms.post(kms.police, "init", request.replaceFirst("<Time>\\d+", "<Time>2001")),
        400,
        "bad-timestamp");
    assertError(kms.post(kms.police, "init", "<!DOCTYPE a []>" + request), 400, "DTD");
    assertError(kms.post(kms.police, "init", "<a/>"), 400, "not a KmsRequest");
    assertError(kms.post(kms.police, "init", " ".repeat(70_000)), 413, "oversized");
    assertError(kms.post(kms.police, "cert/" + KMS + "/soon", ""), 400, "NTP timestamp");
    assertError(kms.post(kms.police, "cert/%3C%00%EF%BF%BF", ""), 404, "no certificate");
    assertError(kms.post(kms.police, "lookup/someone", ""), 404, "no such operation");
    assertError(kms.police.get(Heading.BASE_PATH + "/init"), 405, "POST");
  }

  @Test
  void aBearerTokenOpensTheKmsInterfaceAndNothingElse() throws Exception {
    JsonObject good = IdentityServer.claims("sip:ann@radio.example");
    assertThat(kms.bearing(kms.stranger, kms.idms.token(good), "init", "").body())
        .contains("<UserUri>sip:ann@radio.example<", "KmsInit");
    assertThat(
            kms.stranger
                .send(
                    kms.stranger
                        .request("/v1/certificate")
                        .header("Authorization", "Bearer " + kms.idms.token(good)))
                .reason())
        .isEqualTo("unknown-peer");

    List<String> bad = new ArrayList<>();
    for (String claim : good.fieldNames()) {
      JsonObject without = good.copy();
      without.remove(claim);
      bad.add(kms.idms.token(without));
      bad.add(
          kms.idms.token(good.copy().put(claim, claim.equals("exp") ? 1 : POLICE.uri("alice"))));
    }
    bad.add(new IdentityServer().token(good));
    bad.addAll(
        List.of(
            IdentityServer.unsigned("none", good),
            IdentityServer.unsigned("none", good) + ".AAAA",
            "a.b.c"));
    for (String token : bad) {
      assertError(kms.bearing(kms.stranger, token, "init", ""), 401, "bad-access-token");
    }
    assertError(kms.post(kms.stranger, "init", ""), 401, "bad-access-token");
    assertThat(kms.serve.log()).doesNotContain(kms.idms.token(good));
  }

  @Test
  void aKeySetWithASecretOrWithNoSigningKeyIsABadConfiguration() throws Exception {
    Path config =
        Files.writeString(
            files.resolve("segy.yaml"),
            """
            kms: {uri: a.example}
            hsm: {module: m, token: t, pin-file: p}
            peers: {radio: {security: none, identities: "sip:*@radio.example", access-tokens: {keys: keys}}}
            """);
    for (String[] fault :
        new String[][] {
          {"{\"keys\": [{\"kty\": \"oct\", \"k\": \"AAAA\"}]}", "private or shared key"},
          {
            kms.idms.keySet().replace("\"kid\"", "\"use\": \"enc\", \"kid\""),
            "with an RSA or EC signing key"
          },
          {RADIO.pem(), "is not JSON"}
        }) {
      Files.writeString(files.resolve("keys"), fault[0]);
      assertFails(Segy.run("check", "--config", config.toString()), 2, fault[1]);
    }
  }
}
