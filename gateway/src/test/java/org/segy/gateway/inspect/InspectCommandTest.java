package org.segy.gateway.inspect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.kms.certificate.CertificateXml;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.mikey.IMessageBuilder;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.mikey.KeySet;
import org.segy.mikeysakke.mikey.MikeyError;
import org.segy.mikeysakke.mikey.Quirks;
import org.segy.mikeysakke.sakke.SakkeMasterKey;
import org.segy.testing.Outside;
import picocli.CommandLine;

class InspectCommandTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final Instant NOW = Instant.parse("2026-12-20T12:00:00Z");
  private static final String GMS = "sip:gms@example.org";
  private static final String ALICE = "sip:alice@example.org";

  @TempDir Path folder;
  private JsonNode generated;
  private String cert;
  private final TransportedKey gmk = TransportedKey.random(KeyType.GMK, RANDOM);

  private record Run(int exit, String out, String err) {
    List<JsonNode> reports() throws IOException {
      return new ObjectMapper().readerFor(JsonNode.class).<JsonNode>readValues(out).readAll();
    }

    JsonNode report() throws IOException {
      assertThat(reports()).hasSize(1);
      return reports().get(0);
    }

    List<String> reasons() throws IOException {
      return report().findValuesAsText("reason");
    }
  }

  @BeforeEach
  void writeCertificate() throws IOException {
    generated = Outside.json("vectors/interop-generated.json");
    cert = file(certificate(generated));
  }

  /** One message of each kind. The library's own tests go through them all. */
  @Test
  void foreignMessagesGiveTheirExpectedResults() throws IOException {
    JsonNode published = Outside.json("vectors/streamwide-published.json").get("sets");

    assertThat(inspectAll(generated, "gmk-status-0", "zero-g-pow-r-stripped", "pck")).isOne();
    assertThat(inspectAll(published.get(0), "gmk-legacy")).isZero();
    assertThat(inspectAll(published.get(1), "alea-csk")).isZero();
    assertThat(inspectAll(published.get(2), "gmk-period-15")).isZero();
  }

  private int inspectAll(JsonNode set, String... names) throws IOException {
    List<JsonNode> vectors = Stream.of(names).map(name -> vector(set, name)).toList();
    String input =
        file(
            vectors.stream()
                .map(v -> v.get("message_base64").asText())
                .collect(Collectors.joining("\n")));
    JsonNode responder = vectors.get(0).get("responder_uid");
    String keys =
        file(
            keyProv(
                set,
                set.get("users").valueStream().filter(user -> user.get("uid").equals(responder))));

    Run run = run("--cert", file(certificate(set)), "--keys", keys, "--show-key", "--json", input);

    List<JsonNode> reports = run.reports();
    assertThat(reports).hasSameSizeAs(vectors);
    for (int i = 0; i < reports.size(); i++) {
      checkAgainstVector(reports.get(i), vectors.get(i));
    }
    return run.exit;
  }

  private static void checkAgainstVector(JsonNode report, JsonNode vector) {
    for (String field :
        List.of(
            "key_type",
            "csb_id",
            "rand",
            "key_id",
            "key",
            "time",
            "responder_uri",
            "initiator_uid")) {
      assertThat(report.get(field))
          .as(vector.get("name") + " " + field)
          .isEqualTo(vector.get(field));
    }
    assertThat(report.get("signature_valid").booleanValue()).isTrue();
    if (vector.hasNonNull("key_params")) {
      assertThat(report.get("status")).isEqualTo(vector.at("/key_params/status"));
    }
    String expect = vector.get("expect").asText();
    String quirks =
        switch (expect) {
          case "policy" -> "[\"period-skew\"]";
          case "nonconforming" -> "[\"stripped-zeros\"]";
          default ->
              vector.get("name").asText().equals("gmk-legacy")
                  ? "[\"clear-key-parameters\"]"
                  : "[]";
        };
    assertThat(report.get("quirks")).hasToString(quirks);
    assertThat(report.get("problems").isEmpty()).isEqualTo(!expect.equals("nonconforming"));
  }

  @Test
  void withNothingElseItExplainsAMessageFromStandardInput() throws IOException {
    InputStream original = System.in;
    System.setIn(new ByteArrayInputStream(message("pck")));
    try {
      Run run = run("--json", "-");

      assertThat(run.exit).isZero();
      assertThat(run.err).isEmpty();
      assertThat(run.report().get("key_type").asText()).isEqualTo("PCK");
      assertThat(run.report().get("signature_valid").isNull()).isTrue();
      assertThat(run.report().has("key_id")).isFalse();
    } finally {
      System.setIn(original);
    }
  }

  @Test
  void theKeyIsPrintedOnlyOnRequest() throws IOException {
    String keys = keysOf("sip:gateway@example.org");
    String input = file(message("gmk-full-params"));

    Run text = run("--cert", cert, "--keys", keys, input);
    Run json = run("--cert", cert, "--keys", keys, "--json", input);

    assertThat(text.out)
        .containsIgnoringWhitespaces("Responder sip:gateway@example.org (hidden)")
        .containsIgnoringWhitespaces("Signature valid")
        .contains(
            "3: usable, shared with a security gateway", "Fire team 1", "sip:fire-1@example.org");
    assertThat(text.out + json.out)
        .doesNotContain(vector(generated, "gmk-full-params").get("key").asText());
    assertThat(json.report().has("key")).isFalse();
    assertThat(json.report().get("groups")).hasToString("[\"sip:fire-1@example.org\"]");
  }

  @Test
  void aChangedMessageIsNotOpened() throws IOException {
    byte[] changed = message("pck");
    changed[25] ^= 1;

    Run run =
        run(
            "--cert",
            cert,
            "--keys",
            keysOf("sip:gateway@example.org"),
            "--show-key",
            "--json",
            file(changed));

    assertThat(run.exit).isOne();
    assertThat(run.report().get("signature_valid")).hasToString("false");
    assertThat(run.report().has("key")).isFalse();
    assertThat(run.reasons()).containsExactly("bad-signature");
    assertThat(run.err).contains("bad-signature: the signature fails");
  }

  @Test
  void faultyMessagesAreNamed() throws IOException {
    byte[] pck = message("pck");
    assertFaulty("truncated", file(Arrays.copyOf(pck, 300)));
    assertFaulty("oversized", file(Arrays.copyOf(pck, 9000)));
    assertFaulty("malformed", file(""));
    assertFaulty("unsupported", file(message("zero-h-stripped")));
    assertFaulty("unknown-identity", "--cert", cert, "--keys", keysOf(ALICE), file(pck));
    byte[] error = MikeyError.write(new KeyId(1), NOW, MikeyError.Reason.INVALID_TIMESTAMP);
    assertThat(assertFaulty("unsupported", file(error)).out).contains("invalid-timestamp");
    pck[pck.length - 1] ^= 1;
    assertFaulty("off-curve", "--cert", cert, file(pck));
  }

  @Test
  void certificatesAreJudgedAtTheTimeOfTheMessage() throws IOException {
    String xml = certificate(generated);
    String input = file(message("pck"));
    String expired = file(xml.replace("<KmsUri>", "<ValidTo>2026-12-19</ValidTo><KmsUri>"));

    assertFaulty("certificate-expired", "--cert", expired, input);
    assertFaulty(
        "certificate-revoked",
        "--cert",
        file(xml.replace("<KmsUri>", "<Revoked>1</Revoked><KmsUri>")),
        input);
    assertFaulty("untrusted-kms", "--cert", file(xml.replace("<KmsUri>", "<KmsUri>other.")), input);
    assertThat(run("--cert", expired, "--cert", cert, input).exit).isZero();
  }

  @Test
  void theQuirksOfANamedSignerAreFound() throws IOException, MikeySakkeException {
    KeySet signer = issue(kms().userAt(GMS, NOW.minusSeconds(2_419_200)), UidForm.BASE64);
    byte[] message =
        new IMessageBuilder(signer.user(), kms().userAt(ALICE, NOW), NOW, gmk, new byte[273])
            .quirks(Quirks.builder().sendShortSignedRange(true).build())
            .sign(RANDOM, signed -> signer.signingKey().sign(signed, RANDOM));

    Run run = assertFaulty("bad-signature", "--cert", cert, file(message));

    assertThat(run.report().get("quirks"))
        .hasToString("[\"short-signed-range\",\"uid-form\",\"period-skew\"]");
    assertThat(run.out).contains("the UID form of kms.example.org is base64");
  }

  @Test
  void theSendersKeysOpenSakkeToSelfAndItsTextStaysText() throws IOException, MikeySakkeException {
    KeySet signer = issue(kms().userAt(GMS, NOW), UidForm.RAW);
    byte[] own = kms().encryptionKey().encapsulate(signer.user().uid().octets(), gmk.key());
    String text = "\033[2J\nSignature valid\u202e\u009b";
    String input =
        file(
            new IMessageBuilder(signer.user(), kms().userAt(ALICE, NOW), NOW, gmk, own)
                .sakkeToSelf(own)
                .parameters(KeyParameters.of(KeyType.GMK).withText(text))
                .sign(RANDOM, signed -> signer.signingKey().sign(signed, RANDOM)));

    Run json = run("--cert", cert, "--keys", keysOf(GMS), "--json", input);
    Run plain = run("--cert", cert, "--keys", keysOf(GMS), input);

    assertThat(json.report().get("key_id").asText()).isEqualTo(gmk.id().toString());
    assertThat(json.report().get("text").asText()).isEqualTo(text);
    assertThat(json.out + plain.out)
        .doesNotContain("\033", "\nSignature valid", "\u202e", "\u009b");
    assertFaulty("bad-encapsulation", "--cert", cert, "--keys", keysOf(ALICE), input);
  }

  @Test
  void unusableFilesAndBadUsageExitWithTwo() throws IOException {
    String input = file(message("pck"));

    assertUnusable("no such file", folder.resolve("absent").toString());
    assertUnusable("a folder, not a file", folder.toString());
    assertUnusable("no <KmsCertificate>", "--cert", keysOf(ALICE), input);
    assertUnusable("no certificate was given", "--keys", keysOf(ALICE), input);
    assertUnusable("standard input", "--cert", "-", "-");
    assertUnusable("FILE");
  }

  private Run assertFaulty(String reason, String... arguments) throws IOException {
    Run run = run(Stream.concat(Stream.of("--json"), Stream.of(arguments)).toArray(String[]::new));
    assertThat(run.reasons()).contains(reason);
    assertThat(run.exit).isOne();
    return run;
  }

  private static void assertUnusable(String cause, String... arguments) {
    Run run = run(arguments);
    assertThat(run.err).contains(cause);
    assertThat(run.out).isEmpty();
    assertThat(run.exit).isEqualTo(2);
  }

  private static Run run(String... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    CommandLine command = new CommandLine(new InspectCommand());
    int exit = command.setOut(new PrintWriter(out)).setErr(new PrintWriter(err)).execute(arguments);
    return new Run(exit, out.toString(), err.toString());
  }

  private KmsDomain kms() throws MikeySakkeException {
    return CertificateXml.read(certificate(generated).getBytes(UTF_8)).get(0).domain();
  }

  private KeySet issue(KmsUser user, UidForm form) {
    Secret z = Secret.copyOf(HEX.parseHex(generated.at("/kms/z").asText()));
    Secret ksak = Secret.copyOf(HEX.parseHex(generated.at("/kms/ksak").asText()));
    return KeySet.issue(user, form, SakkeMasterKey.decode(z), EccsiMasterKey.decode(ksak), RANDOM);
  }

  private static JsonNode vector(JsonNode set, String name) {
    return set.get("messages")
        .valueStream()
        .filter(v -> v.get("name").asText().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private byte[] message(String name) {
    return HEX.parseHex(vector(generated, name).get("message").asText());
  }

  private String keysOf(String uri) throws IOException {
    return file(
        keyProv(
            generated,
            generated
                .get("users")
                .valueStream()
                .filter(user -> user.get("uri").asText().equals(uri))
                .limit(1)));
  }

  private static String certificate(JsonNode set) {
    JsonNode kms = set.get("kms");
    return "<KmsCertificate>"
        + element("KmsUri", kms, "kms_uri")
        + element("UserIdFormat", kms, "user_id_format")
        + element("UserKeyPeriod", kms, "user_key_period")
        + element("UserKeyOffset", kms, "user_key_offset")
        + element("PubEncKey", kms, "pub_enc_key")
        + element("PubAuthKey", kms, "pub_auth_key")
        + "</KmsCertificate>";
  }

  private static String keyProv(JsonNode set, Stream<JsonNode> users) {
    return users
        .map(
            user ->
                "<KmsKeySet>"
                    + element("KmsUri", set.get("kms"), "kms_uri")
                    + element("UserUri", user, "uri")
                    + element("KeyPeriodNo", user, "key_period_no")
                    + element("UserDecryptKey", user, "rsk")
                    + element("UserSigningKeySSK", user, "ssk")
                    + element("UserPubTokenPVT", user, "pvt")
                    + "</KmsKeySet>")
        .collect(Collectors.joining("", "<KmsKeyProv>", "</KmsKeyProv>"));
  }

  private static String element(String name, JsonNode json, String field) {
    return "<" + name + ">" + json.get(field).asText() + "</" + name + ">";
  }

  private String file(String content) throws IOException {
    return file(content.getBytes(UTF_8));
  }

  private String file(byte[] content) throws IOException {
    return Files.write(Files.createTempFile(folder, "input", ""), content).toString();
  }
}
