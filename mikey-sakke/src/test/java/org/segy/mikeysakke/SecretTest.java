package org.segy.mikeysakke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SecretTest {
  private final Secret secret = Secret.copyOf(new byte[] {1, 2, 3});

  @Test
  void copyOfLeavesTheArrayAndTakeFromErasesIt() {
    byte[] octets = {1, 2, 3};
    Secret copied = Secret.copyOf(octets);
    Secret taken = Secret.takeFrom(octets);

    assertThat(octets).containsOnly(0);
    assertThat(copied.sameAs(secret)).isTrue();
    assertThat(taken.sameAs(secret)).isTrue();
  }

  @Test
  void lentOctetsAreErasedEvenWhenTheBorrowerFails() {
    List<byte[]> kept = new ArrayList<>();
    secret.expose(kept::add);
    assertThatThrownBy(
            () ->
                secret.expose(
                    octets -> {
                      kept.add(octets);
                      throw new IOException();
                    }))
        .isInstanceOf(IOException.class);

    assertThat(kept).hasSize(2).allSatisfy(octets -> assertThat(octets).containsOnly(0));
    assertThat(secret.<byte[], RuntimeException>expose(byte[]::clone)).containsExactly(1, 2, 3);
  }

  @Test
  void anErasedSecretCannotBeUsedButItsCopyCan() {
    Secret copy = secret.copy();
    secret.close();
    secret.close();

    assertThatIllegalStateException().isThrownBy(() -> secret.expose(octets -> octets.length));
    assertThatIllegalStateException().isThrownBy(secret::copy);
    assertThatIllegalStateException().isThrownBy(() -> copy.sameAs(secret));
    assertThat(copy.sameAs(Secret.copyOf(new byte[] {1, 2, 3}))).isTrue();
  }

  @Test
  void secretsDifferByContentOrLength() {
    SecureRandom random = new SecureRandom();

    assertThat(secret.sameAs(Secret.copyOf(new byte[] {1, 2, 4}))).isFalse();
    assertThat(secret.sameAs(Secret.copyOf(new byte[] {1, 2, 3, 0}))).isFalse();
    assertThat(Secret.random(16, random).sameAs(Secret.random(16, random))).isFalse();
  }

  @Test
  void printsNothingOfItself() {
    assertThat(secret).hasToString("Secret[redacted]");
  }
}
