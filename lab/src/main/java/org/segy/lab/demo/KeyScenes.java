package org.segy.lab.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.lab.Agency;
import org.segy.lab.ApiClient;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.mikey.OpenedMessage;

/** Keys cross from the police to the fire service over HTTPS, and bad ones do not. */
final class KeyScenes {
  private final Narrator narrator;
  private final Agency police;
  private final Agency fire;
  private final ApiClient policeServer;
  private final KmsDomain gateway;
  private final SecureRandom random = new SecureRandom();

  KeyScenes(
      Narrator narrator, Agency police, Agency fire, ApiClient policeServer, KmsDomain gateway) {
    this.narrator = narrator;
    this.police = police;
    this.fire = fire;
    this.policeServer = policeServer;
    this.gateway = gateway;
  }

  void play() throws IOException, InterruptedException, MikeySakkeException {
    certificate();
    groupKey();
    privateCallKey();
    forgery();
  }

  private void certificate() throws IOException, InterruptedException, MikeySakkeException {
    narrator.scene("The police fetch the pseudo-KMS certificate over mutual TLS");
    byte[] xml = policeServer.get("/v1/certificate").body().getBytes(UTF_8);
    KmsCertificate certificate = CertificateXml.read(xml).get(0);
    narrator.check(
        certificate.domain().equals(gateway) && certificate.isSecurityGateway(),
        gateway.uri() + " says IsSecurityGateway=\"true\"");
  }

  private void groupKey() throws IOException, InterruptedException, MikeySakkeException {
    String group = police.uri("ops");
    narrator.scene("The police's group server shares the GMK of " + group);
    String[] members = {fire.uri("engine-1"), fire.uri("engine-2")};
    KeyParameters about = KeyParameters.of(KeyType.GMK).withGroups(List.of(group)).withGatewayBit();
    try (TransportedKey gmk = TransportedKey.random(KeyType.GMK, random)) {
      byte[] sent = police.send(police.groupServer(), members[0], gateway, gmk, Optional.of(about));
      List<byte[]> received = policeServer.rewrap(sent, members).messages();
      for (int i = 0; i < members.length; i++) {
        try (OpenedMessage opened =
            fire.receive(received.get(i), police.groupServer(), gateway, members[i])) {
          narrator.check(
              opened.key().sameAs(gmk),
              "%s has the same key, GMK-ID %s and RAND, under its own GUK-ID %s"
                  .formatted(members[i], gmk.id(), IMessage.parse(received.get(i)).csbId()));
          narrator.check(
              opened.parameters().filter(KeyParameters::sharedWithGateway).isPresent(),
              "the Security Gateway bit is set, so its user is warned");
        }
      }
    }
  }

  private void privateCallKey() throws IOException, InterruptedException, MikeySakkeException {
    String caller = police.uri("car-7");
    String callee = fire.uri("engine-1");
    narrator.scene(caller + " sends a PCK to " + callee);
    try (TransportedKey pck = TransportedKey.random(KeyType.PCK, random)) {
      byte[] sent = police.send(caller, callee, gateway, pck, Optional.empty());
      byte[] received = policeServer.rewrap(sent).messages().get(0);
      try (OpenedMessage opened = fire.receive(received, caller, gateway, callee)) {
        narrator.check(
            opened.key().sameAs(pck),
            "the callee has the same key, PCK-ID " + pck.id() + " and RAND");
      }
      expectRefusal(policeServer.rewrap(sent), "replayed", "the same message a second time");
    }
  }

  private void forgery() throws IOException, InterruptedException, MikeySakkeException {
    narrator.scene("An impostor with a KMS of its own signs as the police's group server");
    Agency impostor = new Agency(police.name());
    try (TransportedKey gmk = TransportedKey.random(KeyType.GMK, random)) {
      KeyParameters about = KeyParameters.of(KeyType.GMK).withGroups(List.of(police.uri("ops")));
      byte[] forged =
          impostor.send(
              police.groupServer(), fire.uri("engine-1"), gateway, gmk, Optional.of(about));
      expectRefusal(policeServer.rewrap(forged), "bad-signature", "the forged message");
    }
  }

  private void expectRefusal(ApiClient.Answer answer, String reason, String subject) {
    narrator.check(
        answer.reason().equals(reason),
        subject + " is refused: " + answer.status() + " " + answer.reason());
  }
}
