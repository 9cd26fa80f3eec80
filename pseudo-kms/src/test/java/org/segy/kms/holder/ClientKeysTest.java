package org.segy.kms.holder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.segy.hsm.Token;
import org.segy.hsm.testing.TestToken;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.testing.TestClock;

class ClientKeysTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final String CONSOLE = "sip:console@radio.example";

  @Test
  void wrapsAsOtherKmssAreReportedTo() {
    Secret trk = Secret.copyOf(Example.frozen("root"));
    ClientKeys keys = new ClientKeys("sip:user@example.org", new KeyId(1), trk, new KeyId(1), trk);
    Secret ssk =
        Secret.copyOf(
            HEX.parseHex("303132333435363738393a3b3c3d3e3f404142434445464748494a4b4c4d4e4f"));

    assertThat(keys.wrap(ssk))
        .isEqualTo("xIuRmiC2f+6cjC/u+tVY6xgzkuYw1xQnnfz6gcEzq3x2KI3QUIbyN0Mw1fv9boEv");
    assertThat(
            keys.signingKey()
                .sameAs(
                    Secret.copyOf(
                        HEX.parseHex(
                            "61b1456f4cae66e3b9af8752fc20aa4f964e813c5ece47f88d524f768d6fbec5"))))
        .isTrue();
  }

  @Test
  void theDerivationIsFrozenAndKeysLeaveOnlyAsConfigured() throws Exception {
    Map<String, KmsClient> clients =
        Map.of(
            CONSOLE,
            new KmsClient(3, Optional.of(2), true, UidForm.RAW),
            "sip:kms@fire.example",
            new KmsClient(1, Optional.empty(), false, UidForm.RAW));
    TestClock clock = new TestClock(Example.KMS.period().startOf(1500));
    try (TestToken test = TestToken.softHsm().withRoot(Example.frozen("root"));
        Token token = test.open();
        TokenKeyHolder holder =
            new TokenKeyHolder(
                token,
                new HolderSettings(List.of(Example.KMS), clients, Optional.empty()),
                clock)) {
      ClientKeys first = holder.clientKeys(CONSOLE, 1);
      assertThat(first.transportKey().sameAs(Secret.copyOf(Example.frozen("trk")))).isTrue();
      assertThat(first.integrityKey().sameAs(Secret.copyOf(Example.frozen("ink")))).isTrue();
      assertThat(HEX.parseHex(holder.rootId())).isEqualTo(Example.frozen("root-id"));

      Provisioner provisioner = holder.provisioner();
      assertThat(Base64.getDecoder().decode(provisioner.provision(CONSOLE, 2, 1, 1501).rsk()))
          .hasSize(272);
      List<ThrowingCallable> barred =
          List.of(
              () -> provisioner.provision(CONSOLE, 1, 1, 1500),
              () -> provisioner.provision(CONSOLE, 4, 1, 1500),
              () -> provisioner.provision(CONSOLE, 3, 2, 1500),
              () -> provisioner.provision(CONSOLE, 3, 1, 1502),
              () -> provisioner.provision("sip:kms@fire.example", 1, 1, 1500),
              () -> provisioner.provision("sip:alice@radio.example", 1, 1, 1500));
      barred.forEach(call -> assertThatThrownBy(call).isInstanceOf(NotServedException.class));
    }
  }
}
