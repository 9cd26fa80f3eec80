package org.segy.lab.kms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.segy.lab.custody.Appliance.FIRE;
import static org.segy.lab.custody.Appliance.POLICE;
import static org.segy.lab.custody.Appliance.assertFails;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.xml.validation.Validator;
import org.bouncycastle.crypto.engines.AESWrapEngine;
import org.bouncycastle.crypto.params.KeyParameter;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.holder.ClientKeys;
import org.segy.kms.protocol.ClientKeysText;
import org.segy.kms.protocol.Envelope;
import org.segy.kms.protocol.Heading;
import org.segy.kms.text.Xml;
import org.segy.lab.ApiClient;
import org.segy.lab.ApiClient.Answer;
import org.segy.lab.DevGateway;
import org.segy.lab.Segy;
import org.segy.lab.ServeProcess;
import org.segy.lab.TlsIdentity;
import org.segy.lab.custody.Appliance;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyDerivation;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.KeySet;
import org.segy.mikeysakke.mikey.Quirks;
import org.segy.testing.Programs;
import org.w3c.dom.Element;

/** The KMS interface of {@code segy serve}, behind a separate key holder, and its client. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class KmsInterfaceTest {
  private static final String KMS = "segy.agency.example";
  private static final String CONSOLE = "sip:console+1@radio.example";
  private static final String WATCHER = "sip:watcher@radio.example";
  private static final TlsIdentity RADIO = TlsIdentity.selfSigned("console.radio.example");
  private static final List<String> responses = Collections.synchronizedList(new ArrayList<>());

  private static Appliance appliance;
  private static DevGateway gateway;
  private static ServeProcess serve;
  private static IdentityServer idms;
  private static ApiClient police;
  private static ApiClient radio;
  private static ApiClient stranger;
  private static ClientKeys oldKeys;
  private static ClientKeys newKeys;

  @TempDir Path files;

  @BeforeAll
  static void start(@TempDir Path directory) throws Exception {
    appliance = new Appliance(directory);
    gateway = appliance.gateway;
    idms = new IdentityServer();
    Files.writeString(directory.resolve("radio.jwks"), idms.keySet());
    Files.writeString(directory.resolve("radio.pem"), RADIO.pem());
    gateway.configure(
        "peers:\n"
            + POLICE.enrol(directory)
            + FIRE.enrol(directory)
            + """
              radio:
                security: none
                identities: "sip:*@radio.example"
                tls: {trust: [radio.pem, tls-cert.pem]}
                access-tokens: {keys: radio.jwks, issuer: "https://idms.example", audience: segy}
                max-rate: 1000
            routes: [{from: police, to: radio, allow: private-call}]
            """);
    String clients =
        "  clients: {'%s': {keys: 1, provision-keys: true}, '%s': {keys: 1}}\n"
            .formatted(CONSOLE, WATCHER);
    appliance.editHolder(yaml -> yaml.replace("kms:\n", "kms:\n" + clients));
    assertFails(appliance.asHolder("check"), 2, "is not among the key holder's identities");
    appliance.editHolder(
        yaml -> yaml.replace("identities: [", "identities: ['sip:*@radio.example', "));
    oldKeys = export(CONSOLE, "old");
    appliance.editHolder(
        yaml -> yaml.replace("keys: 1, provision", "keys: 2, renew-from: 1, provision"));
    newKeys = export(CONSOLE, "new");
    appliance.startHolder();
    serve = gateway.serve();
    police = serve.client(POLICE.tls());
    radio = serve.client(RADIO);
    stranger = serve.clientWithoutCertificate();
  }

  @AfterAll
  static void stop() {
    serve.close();
    appliance.close();
  }

  @Test
  void aPartnerLearnsOfThePseudoKmsAndOfNoOtherPartner() throws Exception {
    Answer init = post(police, "init", "");
    assertThat(init.contentType()).isEqualTo("application/xml");
    assertThat(init.body()).contains("<KmsInit ", "Role=\"Root\"", "IsSecurityGateway=\"true\"");
    assertThat(domains(init)).containsExactly(gateway.kms());
    assertThat(domains(post(police, "cert/" + KMS + "/EE00000000000000", "")))
        .containsExactly(gateway.kms());
    assertError(post(police, "cert/kms.fire.example", ""), 404, "no certificate");

    Answer cache = post(police, "certcache", "");
    assertThat(domains(cache)).containsExactly(gateway.kms());
    String number = cache.body().replaceAll(".*CacheNum=\"(\\d+)\".*", "$1");
    assertThat(post(police, "certcache/" + number, "").body())
        .contains("CacheNum")
        .doesNotContain("KmsCertificate");
    assertThat(domains(post(radio, "certcache/" + number, "")))
        .containsExactly(gateway.kms(), POLICE.kms());
  }

  @Test
  void aRequestIsEchoedOrRefusedWithAKmsError() throws Exception {
    String request = request("alice@police.example", "init", null);
    assertThat(post(police, "init", request).body())
        .contains("<UserUri>alice@police.example<", ">" + url("init") + "<", "KmsInit");

    assertError(post(police, "certcache", request), 400, "ClientReqUrl");
    assertError(post(police, "init", request.replace(KMS, "kms.example")), 400, "wrong-kms");
    assertError(
        post(police, "init", request.replaceFirst("<Time>\\d+", "<Time>2001")),
        400,
        "bad-timestamp");
    assertError(post(police, "init", "<!DOCTYPE a []>" + request), 400, "DTD");
    assertError(post(police, "init", "<a/>"), 400, "not a KmsRequest");
    assertError(post(police, "init", " ".repeat(70_000)), 413, "oversized");
    assertError(post(police, "cert/" + KMS + "/soon", ""), 400, "NTP timestamp");
    assertError(post(police, "cert/%3C%00%EF%BF%BF", ""), 404, "no certificate");
    assertError(post(police, "lookup/someone", ""), 404, "no such operation");
    assertError(police.get(Heading.BASE_PATH + "/init"), 405, "POST");
  }

  @Test
  void aBearerTokenOpensTheKmsInterfaceAndNothingElse() throws Exception {
    JsonObject good = IdentityServer.claims("sip:ann@radio.example");
    assertThat(bearing(stranger, idms.token(good), "init", "").body())
        .contains("<UserUri>sip:ann@radio.example<", "KmsInit");
    assertThat(
            stranger
                .send(
                    stranger
                        .request("/v1/certificate")
                        .header("Authorization", "Bearer " + idms.token(good)))
                .reason())
        .isEqualTo("unknown-peer");

    List<String> bad = new ArrayList<>();
    for (String claim : good.fieldNames()) {
      JsonObject without = good.copy();
      without.remove(claim);
      bad.add(idms.token(without));
      bad.add(idms.token(good.copy().put(claim, claim.equals("exp") ? 1 : POLICE.uri("alice"))));
    }
    bad.add(new IdentityServer().token(good));
    bad.addAll(
        List.of(
            IdentityServer.unsigned("none", good),
            IdentityServer.unsigned("none", good) + ".AAAA",
            "a.b.c"));
    for (String token : bad) {
      assertError(bearing(stranger, token, "init", ""), 401, "bad-access-token");
    }
    assertError(post(stranger, "init", ""), 401, "bad-access-token");
    assertThat(serve.log()).doesNotContain(idms.token(good));
  }

  @Test
  void aConsoleGetsItsOwnKeysWrappedAndSignedAndTheyWork() throws Exception {
    String operation = "keyprov/sip%3Aconsole+1%40radio.example";
    Answer answer =
        bearing(
            stranger,
            idms.token(IdentityServer.claims(CONSOLE)),
            operation,
            request(CONSOLE, operation, newKeys));
    assertThat(answer.body()).doesNotContain("NewTransportKey");
    assertSigned(answer, newKeys);

    List<byte[]> parts = unwrapAll(answer, newKeys);
    KmsUser user = gateway.kms().userAt(CONSOLE, Instant.now());
    KeySet keys =
        KeySet.decode(user, Secret.copyOf(parts.get(0)), Secret.copyOf(parts.get(1)), parts.get(2));
    TransportedKey pck = TransportedKey.random(KeyType.PCK, Appliance.RANDOM);
    IMessage call = IMessage.parse(Appliance.pckMessage(gateway.kms(), pck, CONSOLE));
    assertThat(keys.open(call, Appliance.ALICE, POLICE.kms(), Quirks.NONE).key().sameAs(pck))
        .isTrue();
    assertThat(gateway.run("audit", "list", "--event", "kms").outIfDone())
        .contains(
            "from=radio operation=keyprov user="
                + CONSOLE
                + " generation=1 key_period="
                + user.periodNumber()
                + " trk_id=00000003");
  }

  @Test
  void nobodyElseGetsKeys() throws Exception {
    String signed = request(CONSOLE, "keyprov", newKeys);
    assertError(post(radio, "keyprov", request(CONSOLE, "keyprov", null)), 403, "must be signed");
    assertError(
        post(radio, "keyprov", signed.replaceFirst("<Time>\\d+", "<Time>2999")),
        403,
        "does not verify");
    assertError(
        post(radio, "keyprov", signed.replaceAll("(<Signature .*</Signature>)", "$1$1")),
        403,
        "bad-xml-signature");
    assertError(post(police, "keyprov", signed), 403, "no integrity key");
    assertError(
        bearing(radio, idms.token(IdentityServer.claims(WATCHER)), "keyprov", signed),
        403,
        "no integrity key");
    assertError(
        post(radio, "keyprov", request("sip:ann@radio.example", "keyprov", null)),
        403,
        "not-entitled");
    assertError(
        post(radio, "keyprov/" + WATCHER, request(CONSOLE, "keyprov/" + WATCHER, newKeys)),
        403,
        "not-entitled");
    assertError(
        post(radio, "keyprov", request(WATCHER, "keyprov", export(WATCHER, "watcher"))),
        403,
        "not-served");

    String longAgo = "keyprov/" + CONSOLE + "/D6B4323200000000";
    Answer refused = post(radio, longAgo, request(CONSOLE, longAgo, newKeys));
    assertError(refused, 403, "present key period");
    assertSigned(refused, newKeys);
    assertFails(
        gateway.run("kms", "client-keys", CONSOLE, files.resolve("keys").toString()),
        2,
        "the root is the key holder's");
  }

  @Test
  void anOldPairIsAnsweredWithTheNewOne() throws Exception {
    Answer answer = post(radio, "init", request(CONSOLE, "init", oldKeys));
    assertSigned(answer, oldKeys);

    assertThat(answer.body())
        .contains("KmsInitTkIkType", "CarriedKeyName>AAAAAw==<", "CarriedKeyName>AAAABA==<");
    assertThat(unwrapAll(answer, oldKeys))
        .containsExactly(octets(newKeys.transportKey()), octets(newKeys.integrityKey()));
  }

  @Test
  void fetchShowsWhatDiffersAndAddsNoTrust() throws Exception {
    DevGateway client = new DevGateway(files.resolve("client"));
    Path folder = client.directory();
    Files.copy(gateway.directory().resolve("tls-cert.pem"), folder.resolve("server.pem"));
    KmsCertificate dated =
        POLICE.certificate(
            Optional.empty(), Optional.of(Instant.parse("2030-01-01T00:00:00Z")), false);
    Files.write(
        folder.resolve("dated.xml"), CertificateXml.write(dated, CertificateXml.Role.EXTERNAL));
    FIRE.enrol(folder);
    // The server's own TLS key is among those of its peer "radio".
    client.edit(
        yaml ->
            yaml.replace("uri: " + KMS, "uri: client.example")
                .replaceFirst(
                    "(?s)(tls:.*)tls.pin(.*?)\\./tokens",
                    "$1"
                        + gateway.directory().resolve("tls.pin")
                        + "$2"
                        + gateway.directory().resolve("tokens")));
    client.configure(
        "peers: {far: {security: mikey-sakke, identities: 'sip:*@far.example', kms-certificates: [dated.xml, fire-kms.xml], tls: {trust: server.pem}}}");
    String before = client.run("check").outIfDone();
    String server = "https://127.0.0.1:" + serve.port("HTTPS");
    String oldFile = gateway.directory().resolve("old").toString();

    Segy.Outcome fetched = fetch(client, server, "--kms-uri", KMS, "--keys", oldFile);
    assertThat(fetched.outIfDone())
        .containsPattern("KMS " + KMS + ", fingerprint \\w{64}: NEW, valid, a security gateway")
        .contains(
            "CHANGED: was valid until 2030-01-01T00:00:00Z; now valid",
            FIRE.certificate().fingerprint() + ": trusted, but no longer offered");
    Path written = Path.of(fetched.out().replaceFirst("(?s).*?\\{file: (.*?),.*", "$1"));
    assertThat(CertificateXml.read(Files.readAllBytes(written)).get(0).domain())
        .isEqualTo(gateway.kms());
    assertThat(files.resolve("client-keys-00000003-00000004.txt"))
        .hasSameTextualContentAs(gateway.directory().resolve("new"));
    assertThat(client.run("check").outIfDone()).isEqualTo(before);

    assertFails(fetch(client, server + Heading.BASE_PATH + "/"), 0, "No signature was checked");
    assertFails(
        fetch(
            client,
            server,
            "--token-file",
            Files.writeString(files.resolve("token"), "a.b.c\n").toString()),
        1,
        "401 bad-access-token");
    assertFails(
        fetch(client, server, "--trust", folder.resolve("fire-tls.pem").toString()),
        1,
        "SSLHandshakeException");
    assertFails(fetch(client, server.replace("https", "http")), 2, "must be https");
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
            idms.keySet().replace("\"kid\"", "\"use\": \"enc\", \"kid\""),
            "with an RSA or EC signing key"
          },
          {RADIO.pem(), "is not JSON"}
        }) {
      Files.writeString(files.resolve("keys"), fault[0]);
      assertFails(Segy.run("check", "--config", config.toString()), 2, fault[1]);
    }
  }

  /** It runs last, over all that the other tests were sent. */
  @Test
  @Order(Integer.MAX_VALUE)
  void everyResponseFitsTheSchema() throws Exception {
    Validator validator = KmsSchema.load().newValidator();
    String init = post(police, "init", "").body();
    for (String response : responses) {
      validator.validate(KmsSchema.source(response));
    }
    assertThatThrownBy(() -> validator.validate(KmsSchema.source(init.replace("Root", "Branch"))))
        .hasMessageContaining("Branch");
  }

  private Segy.Outcome fetch(DevGateway client, String... arguments) {
    Stream<String> command = Stream.of("kms", "fetch", "--peer", "far", "--out", files.toString());
    return client.run(Stream.concat(command, Stream.of(arguments)).toArray(String[]::new));
  }

  private static ClientKeys export(String user, String name) throws Exception {
    Path file = gateway.directory().resolve(name);
    appliance.asHolder("kms", "client-keys", user, file.toString()).outIfDone();
    return ClientKeysText.read(Files.readAllBytes(file));
  }

  private static String url(String operation) {
    return "https://proxy.example" + Heading.BASE_PATH + "/" + operation;
  }

  private static String request(String user, String operation, ClientKeys keys) {
    Optional<Envelope.SigningKey> key =
        Optional.ofNullable(keys)
            .map(pair -> new Envelope.SigningKey(pair.integrityKeyId(), pair.signingKey()));
    return new String(new Heading(user, KMS, Instant.now(), url(operation)).toRequest(key), UTF_8);
  }

  private static Answer post(ApiClient client, String operation, String body) throws Exception {
    return bearing(client, null, operation, body);
  }

  private static Answer bearing(ApiClient client, String token, String operation, String body)
      throws Exception {
    HttpRequest.Builder request =
        client
            .request(Heading.BASE_PATH + "/" + operation)
            .POST(HttpRequest.BodyPublishers.ofString(body));
    Answer answer =
        client.send(token == null ? request : request.header("Authorization", "Bearer " + token));
    responses.add(answer.body());
    return answer;
  }

  private static void assertError(Answer answer, int status, String text) {
    assertThat(answer.body())
        .contains("<ErrorCode>" + status + "<", text)
        .doesNotContain("KmsMessage");
    assertThat(answer.status()).isEqualTo(status);
  }

  private void assertSigned(Answer answer, ClientKeys keys) throws IOException {
    Path key = Files.write(files.resolve("key"), octets(keys.signingKey()));
    Path document = Files.writeString(files.resolve("signed"), answer.body());
    Programs.run(
            "xmlsec1",
            "--verify",
            "--hmackey:" + Envelope.keyName(keys.integrityKeyId()),
            key.toString(),
            "--id-attr:Id",
            "KmsResponse",
            document.toString())
        .outIfSucceeded();
  }

  /** With Bouncy Castle's RFC 3394, where the key holder uses the JDK's. */
  private static List<byte[]> unwrapAll(Answer answer, ClientKeys keys) throws Exception {
    AESWrapEngine engine = new AESWrapEngine();
    engine.init(
        false,
        new KeyParameter(
            octets(
                KeyDerivation.xmlConfidentialityKey(
                    keys.transportKey(), keys.transportKeyId(), keys.uri()))));
    List<byte[]> values = new ArrayList<>();
    for (Element value : Xml.descendants(Xml.parse(answer.body().getBytes(UTF_8)), "CipherValue")) {
      byte[] wrapped = Base64.getDecoder().decode(value.getTextContent());
      byte[] padded = engine.unwrap(wrapped, 0, wrapped.length);
      values.add(Arrays.copyOf(padded, padded.length - padded[padded.length - 1]));
    }
    return values;
  }

  private static byte[] octets(Secret secret) {
    return secret.expose(byte[]::clone);
  }

  private static List<KmsDomain> domains(Answer answer) throws MikeySakkeException {
    return CertificateXml.read(answer.body().getBytes(UTF_8)).stream()
        .map(KmsCertificate::domain)
        .toList();
  }
}
