package org.segy.lab.keys;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.mikeysakke.eccsi.EccsiPublicKey;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.IMessageBuilder;
import org.segy.mikeysakke.sakke.SakkePublicKey;
import org.segy.testing.WolfSsl;

/** The gateway on its token, between two agencies whose every SAKKE and ECCSI step is wolfSSL's. */
class WolfSslAgenciesTest extends CoreFixture {
  private static final int SIGNATURE = 129;

  @Test
  void keysCrossFromOneToTheOther() throws Exception {
    try (WolfSsl sender = WolfSsl.start();
        WolfSsl receiver = WolfSsl.start()) {
      KmsDomain senderKms = becomeKms(sender, "police", 1);
      KmsDomain receiverKms = becomeKms(receiver, "fire", 2);
      Instant now = clock.instant();
      KmsUser gms = senderKms.userAt(GMS, now);
      List<byte[]> ssk = sender.issueSigningKey(uid(gms));
      sender.signAs(senderKms.authenticationKey().encoded(), uid(gms), ssk.get(0), ssk.get(1));
      sender.sendUnder(gateway.kms().encryptionKey().encoded());
      receiver.verifyUnder(gateway.kms().authenticationKey().encoded());

      for (int round = 0; round < 6; round++) {
        String member = FIRE.uri("unit-" + round);
        TransportedKey key =
            TransportedKey.random(round % 2 == 0 ? KeyType.GMK : KeyType.PCK, RANDOM);
        byte[] ssv = key.key().expose(byte[]::clone);
        KmsUser standIn = gateway.kms().userAt(member, now);
        IMessageBuilder message =
            new IMessageBuilder(gms, standIn, now, key, sender.encapsulate(uid(standIn), ssv));
        if (key.type() == KeyType.GMK) {
          message.parameters(LIVE);
        }

        byte[] out = rewrap(message.sign(RANDOM, sender::sign), to()).get(0);

        int end = out.length - SIGNATURE;
        receiver.verify(
            uid(gateway.kms().userAt(GMS, now)),
            Arrays.copyOf(out, end),
            Arrays.copyOfRange(out, end, out.length));
        byte[] identity = uid(receiverKms.userAt(member, now));
        receiver.receiveAs(
            receiverKms.encryptionKey().encoded(), identity, receiver.issueRsk(identity));
        assertThat(receiver.decapsulate(IMessage.parse(out).sakkeData())).isEqualTo(ssv);
      }
    }
  }

  private KmsDomain becomeKms(WolfSsl wolf, String name, int seed) throws Exception {
    byte[] z = new byte[128];
    new Random(seed).nextBytes(z);
    z[0] = 1;
    KmsDomain kms =
        new KmsDomain(
            "wolfssl." + name + ".example",
            new KeyPeriod(86_400L * seed, 0),
            SakkePublicKey.decode(wolf.sakkeKms(z)),
            EccsiPublicKey.decode(wolf.eccsiKms().get(1)));
    install(
        name + "-kms.xml",
        new KmsCertificate(
            kms,
            Optional.empty(),
            Optional.empty(),
            false,
            false,
            List.of(),
            Optional.empty(),
            Optional.empty()));
    return kms;
  }

  private static byte[] uid(KmsUser user) {
    return user.uid().octets();
  }
}
