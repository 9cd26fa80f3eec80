package org.segy.lab.kms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.custody.Appliance.FIRE;
import static org.segy.lab.custody.Appliance.POLICE;
import static org.segy.lab.custody.Appliance.assertFails;

import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.holder.ClientKeys;
import org.segy.kms.protocol.ClientKeysText;
import org.segy.kms.protocol.Envelope;
import org.segy.kms.protocol.Heading;
import org.segy.lab.ApiClient;
import org.segy.lab.ApiClient.Answer;
import org.segy.lab.DevGateway;
import org.segy.lab.ServeProcess;
import org.segy.lab.TlsIdentity;
import org.segy.lab.custody.Appliance;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KmsDomain;

/** {@code segy serve} behind a separate key holder, with a client of each kind. */
final class RunningKms implements AutoCloseable {
  static final String KMS = "segy.agency.example";
  static final String CONSOLE = "sip:console+1@radio.example";
  static final String WATCHER = "sip:watcher@radio.example";
  static final TlsIdentity RADIO = TlsIdentity.selfSigned("console.radio.example");

  /** Every body that {@link #post} and {@link #bearing} have received. */
  final List<String> responses = Collections.synchronizedList(new ArrayList<>());

  final DevGateway gateway;
  final ServeProcess serve;
  final IdentityServer idms;
  final ApiClient police;
  final ApiClient radio;
  final ApiClient stranger;
  final ClientKeys oldKeys;
  final ClientKeys newKeys;
  private final Appliance appliance;

  RunningKms(Path directory) throws Exception {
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

  ClientKeys export(String user, String name) throws Exception {
    Path file = gateway.directory().resolve(name);
    appliance.asHolder("kms", "client-keys", user, file.toString()).outIfDone();
    return ClientKeysText.read(Files.readAllBytes(file));
  }

  Answer post(ApiClient client, String operation, String body) throws Exception {
    return bearing(client, null, operation, body);
  }

  Answer bearing(ApiClient client, String token, String operation, String body) throws Exception {
    HttpRequest.Builder request =
        client
            .request(Heading.BASE_PATH + "/" + operation)
            .POST(HttpRequest.BodyPublishers.ofString(body));
    Answer answer =
        client.send(token == null ? request : request.header("Authorization", "Bearer " + token));
    responses.add(answer.body());
    return answer;
  }

  @Override
  public void close() {
    serve.close();
    appliance.close();
  }

  static String url(String operation) {
    return "https://proxy.example" + Heading.BASE_PATH + "/" + operation;
  }

  static String request(String user, String operation, ClientKeys keys) {
    Optional<Envelope.SigningKey> key =
        Optional.ofNullable(keys)
            .map(pair -> new Envelope.SigningKey(pair.integrityKeyId(), pair.signingKey()));
    return new String(new Heading(user, KMS, Instant.now(), url(operation)).toRequest(key), UTF_8);
  }

  static void assertError(Answer answer, int status, String text) {
    assertThat(answer.body())
        .contains("<ErrorCode>" + status + "<", text)
        .doesNotContain("KmsMessage");
    assertThat(answer.status()).isEqualTo(status);
  }

  static List<KmsDomain> domains(Answer answer) throws MikeySakkeException {
    return CertificateXml.read(answer.body().getBytes(UTF_8)).stream()
        .map(KmsCertificate::domain)
        .toList();
  }
}
