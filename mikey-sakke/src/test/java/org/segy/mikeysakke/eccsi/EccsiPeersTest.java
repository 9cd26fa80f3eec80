package org.segy.mikeysakke.eccsi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.segy.mikeysakke.math.Octets.assertRefused;
import static org.segy.mikeysakke.math.Octets.flipped;
import static org.segy.mikeysakke.math.Octets.identity;
import static org.segy.mikeysakke.math.Octets.octets;
import static org.segy.mikeysakke.math.Octets.secret;

import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.List;
import java.util.Random;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.params.ECCSIPrivateKeyParameters;
import org.bouncycastle.crypto.params.ECCSIPublicKeyParameters;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.crypto.signers.ECCSISigner;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.testing.WolfSsl;

class EccsiPeersTest {
  private final Random random = new Random(6507);
  private final SecureRandom noise = new SecureRandom();

  @Test
  void wolfSslAgreesInBothDirections() throws Exception {
    try (WolfSsl wolf = WolfSsl.start()) {
      for (int i = 0; i < 10; i++) {
        List<byte[]> pair = wolf.eccsiKms();
        EccsiMasterKey master = EccsiMasterKey.decode(Secret.copyOf(pair.get(0)));
        EccsiPublicKey kms = EccsiPublicKey.decode(pair.get(1));
        assertThat(master.publicKey()).isEqualTo(kms);
        wolf.verifyUnder(kms.encoded());
        for (int user = 0; user < 20; user++) {
          exchange(wolf, master, kms);
        }
      }
    }
  }

  /** Each side signs with a key that the other issued. */
  private void exchange(WolfSsl wolf, EccsiMasterKey master, EccsiPublicKey kms)
      throws MikeySakkeException {
    byte[] identity = identity(random);
    byte[] message = octets(random, 1 + random.nextInt(600));
    byte[] altered = flipped(message, random.nextInt(message.length));

    List<byte[]> issued = wolf.issueSigningKey(identity);
    byte[] ours =
        EccsiSigningKey.decode(Secret.copyOf(issued.get(0)), issued.get(1), identity, kms)
            .sign(message, noise);
    wolf.verify(identity, message, ours);
    assertThatIllegalArgumentException().isThrownBy(() -> wolf.verify(identity, altered, ours));

    EccsiSigningKey key = master.issue(identity, secret(random, 64), kms);
    wolf.signAs(kms.encoded(), identity, octets(key.ssk()), key.pvt());
    byte[] theirs = wolf.sign(message);
    kms.verify(identity, message, theirs);
    assertRefused(Defect.BAD_SIGNATURE, () -> kms.verify(identity, altered, theirs));
  }

  @Test
  void bouncyCastleAgreesInBothDirections() throws Exception {
    X9ECParameters p256 = CustomNamedCurves.getByName("secp256r1");
    for (int i = 0; i < 50; i++) {
      EccsiMasterKey master = EccsiMasterKey.fromSeed(secret(random, 64));
      EccsiPublicKey kms = master.publicKey();
      byte[] identity = identity(random);
      byte[] message = octets(random, random.nextInt(600));
      EccsiSigningKey key = master.issue(identity, secret(random, 64), kms);
      ECCSISigner peer =
          new ECCSISigner(
              p256.getCurve().decodePoint(kms.encoded()), p256, new SHA256Digest(), identity);
      var pvt = new ECCSIPublicKeyParameters(p256.getCurve().decodePoint(key.pvt()));

      peer.init(false, pvt);
      peer.update(message, 0, message.length);
      assertThat(peer.verifySignature(key.sign(message, noise))).isTrue();

      var ssk = new ECCSIPrivateKeyParameters(new BigInteger(1, octets(key.ssk())), pvt);
      peer.init(true, new ParametersWithRandom(ssk, noise));
      peer.update(message, 0, message.length);
      kms.verify(identity, message, peer.generateSignature());
    }
  }
}
