package org.segy.lab.kms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.lab.custody.Appliance.POLICE;
import static org.segy.lab.custody.Appliance.assertFails;
import static org.segy.lab.kms.RunningKms.CONSOLE;
import static org.segy.lab.kms.RunningKms.WATCHER;
import static org.segy.lab.kms.RunningKms.assertError;
import static org.segy.lab.kms.RunningKms.request;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import org.bouncycastle.crypto.engines.AESWrapEngine;
import org.bouncycastle.crypto.params.KeyParameter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.kms.holder.ClientKeys;
import org.segy.kms.protocol.Envelope;
import org.segy.kms.text.Xml;
import org.segy.lab.ApiClient.Answer;
import org.segy.lab.custody.Appliance;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyDerivation;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.KeySet;
import org.segy.mikeysakke.mikey.Quirks;
import org.segy.testing.Programs;
import org.w3c.dom.Element;

/** The security extension, and the keys that a console is given under it. */
abstract class ProvisioningCases {
  private final RunningKms kms;

  @TempDir Path files;

  ProvisioningCases(RunningKms kms) {
    this.kms = kms;
  }

  @Test
  void aConsoleGetsItsOwnKeysWrappedAndSignedAndTheyWork() throws Exception {
    String operation = "keyprov/sip%3Aconsole+1%40radio.example";
    Answer answer =
        kms.bearing(
            kms.stranger,
            kms.idms.token(IdentityServer.claims(CONSOLE)),
            operation,
            request(CONSOLE, operation, kms.newKeys));
    assertThat(answer.body()).doesNotContain("NewTransportKey");
    assertSigned(answer, kms.newKeys);

    List<byte[]> parts = unwrapAll(answer, kms.newKeys);
    KmsUser user = kms.gateway.kms().userAt(CONSOLE, Instant.now());
    KeySet keys =
        KeySet.decode(user, Secret.copyOf(parts.get(0)), Secret.copyOf(parts.get(1)), parts.get(2));
    TransportedKey pck = TransportedKey.random(KeyType.PCK, Appliance.RANDOM);
    IMessage call = IMessage.parse(Appliance.pckMessage(kms.gateway.kms(), pck, CONSOLE));
    assertThat(keys.open(call, Appliance.ALICE, POLICE.kms(), Quirks.NONE).key().sameAs(pck))
        .isTrue();
    assertThat(kms.gateway.run("audit", "list", "--event", "kms").outIfDone())
        .contains(
            "from=radio operation=keyprov user="
                + CONSOLE
                + " generation=1 key_period="
                + user.periodNumber()
                + " trk_id=00000003");
  }

  @Test
  void nobodyElseGetsKeys() throws Exception {
    String signed = request(CONSOLE, "keyprov", kms.newKeys);
    assertError(
        kms.post(kms.radio, "keyprov", request(CONSOLE, "keyprov", null)), 403, "must be signed");
    assertError(
        kms.post(kms.radio, "keyprov", signed.replaceFirst("<Time>\\d+", "<Time>2999")),
        403,
        "does not verify");
    assertError(
        kms.post(kms.radio, "keyprov", signed.replaceAll("(<Signature .*</Signature>)", "$1$1")),
        403,
        "bad-xml-signature");
    assertError(kms.post(kms.police, "keyprov", signed), 403, "no integrity key");
    assertError(
        kms.bearing(kms.radio, kms.idms.token(IdentityServer.claims(WATCHER)), "keyprov", signed),
        403,
        "no integrity key");
    assertError(
        kms.post(kms.radio, "keyprov", request("sip:ann@radio.example", "keyprov", null)),
        403,
        "not-entitled");
    assertError(
        kms.post(
            kms.radio, "keyprov/" + WATCHER, request(CONSOLE, "keyprov/" + WATCHER, kms.newKeys)),
        403,
        "not-entitled");
    assertError(
        kms.post(kms.radio, "keyprov", request(WATCHER, "keyprov", kms.export(WATCHER, "watcher"))),
        403,
        "not-served");

    String longAgo = "keyprov/" + CONSOLE + "/D6B4323200000000";
    Answer refused = kms.post(kms.radio, longAgo, request(CONSOLE, longAgo, kms.newKeys));
    assertError(refused, 403, "present key period");
    assertSigned(refused, kms.newKeys);
    assertFails(
        kms.gateway.run("kms", "client-keys", CONSOLE, files.resolve("keys").toString()),
        2,
        "the root is the key holder's");
  }

  @Test
  void anOldPairIsAnsweredWithTheNewOne() throws Exception {
    Answer answer = kms.post(kms.radio, "init", request(CONSOLE, "init", kms.oldKeys));
    assertSigned(answer, kms.oldKeys);

    assertThat(answer.body())
        .contains("KmsInitTkIkType", "CarriedKeyName>AAAAAw==<", "CarriedKeyName>AAAABA==<");
    assertThat(unwrapAll(answer, kms.oldKeys))
        .containsExactly(octets(kms.newKeys.transportKey()), octets(kms.newKeys.integrityKey()));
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
}
