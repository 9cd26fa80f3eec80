package org.segy.kms.holder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.segy.kms.holder.Example.ALICE;
import static org.segy.kms.holder.Example.KMS;
import static org.segy.kms.holder.Example.RECORD;

import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.Token;
import org.segy.hsm.testing.TestToken;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.sakke.LeadingZeros;

class KeyHolderOutageTest {
  private static final Secret SSV = Secret.copyOf(new byte[16]);

  @Test
  void cachedKeysGoWithTheTokenAndServiceReturnsWithIt() throws Exception {
    try (TestToken test = TestToken.faulty().withRoot();
        Token token = test.open();
        TokenKeyHolder holder = new TokenKeyHolder(token, KMS)) {
      KmsDomain kms = holder.certificate().domain();
      byte[] identity = kms.uid(ALICE.uri(), ALICE.keyPeriodNo()).octets();
      byte[] data = kms.encryptionKey().encapsulate(identity, SSV);
      byte[] sealed = holder.seal(RECORD, SSV);
      holder.sign(ALICE, data);
      for (int opening = 1; opening <= TokenKeyHolder.REGULAR_OPENINGS; opening++) {
        assertThat(holder.keysInMemory()).as("only regular use issues an RSK").isEqualTo(1);
        assertThat(holder.open(ALICE, data, LeadingZeros.KEPT).sameAs(SSV)).isTrue();
      }
      assertThat(holder.keysInMemory()).isEqualTo(2);

      test.faults().vanish();
      await().until(() -> !holder.isAvailable() && holder.keysInMemory() == 0);
      List<ThrowingCallable> calls =
          List.of(
              holder::certificate,
              () -> holder.sign(ALICE, data),
              () -> holder.open(ALICE, data, LeadingZeros.KEPT),
              () -> holder.seal(RECORD, SSV),
              () -> holder.unseal(RECORD, sealed));
      calls.forEach(call -> assertThatThrownBy(call).isInstanceOf(HsmUnavailableException.class));

      test.faults().heal();
      await().until(holder::isAvailable);
      assertThat(holder.open(ALICE, data, LeadingZeros.KEPT).sameAs(SSV)).isTrue();
      assertThat(holder.unseal(RECORD, sealed).sameAs(SSV)).isTrue();
    }
  }

  @Test
  void aMissingRootIsAnErrorAndAClosedHolderKeepsNothing() throws Exception {
    try (TestToken test = TestToken.softHsm();
        Token token = test.open()) {
      assertThatThrownBy(() -> new TokenKeyHolder(token, KMS)).hasMessageContaining("no root");
      assertThat(token.hasRoot()).isFalse();

      token.createRoot();
      TokenKeyHolder holder = new TokenKeyHolder(token, KMS);
      assertThatThrownBy(() -> holder.unseal(RECORD, Example.frozen("record")))
          .hasMessageContaining("another name or root");
      holder.sign(ALICE, new byte[1]);
      holder.close();
      assertThat(holder.keysInMemory()).isZero();
      assertThatThrownBy(() -> holder.sign(ALICE, new byte[1])).hasMessageContaining("closed");
      assertThat(token.isAvailable()).isTrue();
    }
  }
}
