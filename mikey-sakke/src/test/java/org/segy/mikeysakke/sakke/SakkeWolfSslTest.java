package org.segy.mikeysakke.sakke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.segy.mikeysakke.math.Octets.flipped;
import static org.segy.mikeysakke.math.Octets.identity;
import static org.segy.mikeysakke.math.Octets.octets;

import java.math.BigInteger;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.testing.WolfSsl;

class SakkeWolfSslTest {
  private static final int KMSS = 5;
  private static final int USERS = 40;

  private final Random random = new Random(6508);

  @Test
  void randomCasesAgreeInBothDirections() throws Exception {
    // Two processes, as wolfSSL stops to build a table for any point that it meets twice.
    try (WolfSsl sender = WolfSsl.start();
        WolfSsl receiver = WolfSsl.start()) {
      for (int i = 0; i < KMSS; i++) {
        byte[] z = octets(new BigInteger(1021, random), 128);
        SakkeMasterKey master = SakkeMasterKey.decode(Secret.copyOf(z));
        SakkePublicKey kms = SakkePublicKey.decode(sender.sakkeKms(z));
        assertThat(master.publicKey()).isEqualTo(kms);
        sender.sendUnder(kms.encoded());
        for (int user = 0; user < USERS; user++) {
          exchange(master, kms, sender, receiver);
        }
      }
    }
  }

  private void exchange(SakkeMasterKey master, SakkePublicKey kms, WolfSsl sender, WolfSsl receiver)
      throws MikeySakkeException {
    byte[] identity = identity(random);
    byte[] ssv = octets(random, 16);
    ssv[0] &= (byte) (random.nextInt(8) == 0 ? 0 : -1);
    try (SakkeReceiverKey key = master.issue(identity, kms)) {
      byte[] rsk = octets(key.encoded());
      assertThat(rsk).isEqualTo(sender.issueRsk(identity));

      byte[] theirs = sender.encapsulate(identity, ssv);
      assertThat(octets(key.decapsulate(theirs, LeadingZeros.KEPT))).isEqualTo(ssv);
      assertThat(octets(master.decapsulate(identity, theirs, LeadingZeros.KEPT))).isEqualTo(ssv);

      byte[] ours = kms.encapsulate(identity, Secret.copyOf(ssv));
      assertThat(ours).isEqualTo(theirs);
      receiver.receiveAs(kms.encoded(), identity, rsk);
      assertThat(receiver.decapsulate(ours)).isEqualTo(ssv);
      if (random.nextInt(USERS) == 0) {
        assertThatIllegalArgumentException()
            .isThrownBy(() -> receiver.decapsulate(flipped(ours, 272)));
      }
    }
  }
}
