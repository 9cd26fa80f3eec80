package org.segy.mikeysakke.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.testing.Outside;

class UidTest {
  private static final KeyPeriod MONTH = new KeyPeriod(2_592_000, 0);
  private static final Uid EXAMPLE = Uid.of("sip:user@example.org", "kms.example.org", MONTH, 1388);

  @Test
  void theExampleOfTheStandard() {
    assertThat(MONTH.numberAt(Instant.ofEpochSecond(3_599_719_634L - KeyPeriod.NTP_TO_UNIX)))
        .isEqualTo(1388);
    assertThat(EXAMPLE)
        .hasToString("3a81fb14c3b1d0fe43c9c577104d55a6d81788bfd2f09743c4557746a5a0353b");
  }

  @Test
  void publishedUids() {
    assertThat(Outside.json("vectors/streamwide-published.json").get("uids"))
        .hasSize(7)
        .allSatisfy(
            v -> {
              KeyPeriod period =
                  new KeyPeriod(
                      v.get("user_key_period").asLong(), v.get("user_key_offset").asLong());
              long number = v.get("key_period_no").asLong();
              assertThat(Uid.of(v.get("uri").asText(), v.get("kms_uri").asText(), period, number))
                  .hasToString(v.get("uid").asText());
            });
  }

  @Test
  void everyFormDecodes() throws MikeySakkeException {
    for (UidForm form : UidForm.values()) {
      assertThat(Uid.decode(form.identity(EXAMPLE))).isEqualTo(EXAMPLE).hasSameHashCodeAs(EXAMPLE);
    }
    assertThat(UidForm.BASE64.identity(EXAMPLE)).hasSize(44);
    assertThatThrownBy(() -> Uid.decode(new byte[64])).isInstanceOf(MikeySakkeException.class);
  }

  @Test
  void aPeriodChangesExactlyAtItsStart() {
    Random random = new Random(1);
    for (int i = 0; i < 1000; i++) {
      long seconds = random.nextLong(1, 1L << 30);
      KeyPeriod period = new KeyPeriod(seconds, random.nextLong(seconds));
      long number = period.numberAt(Instant.ofEpochSecond(random.nextLong(1L << 32)));

      assertThat(period.numberAt(period.startOf(number))).isEqualTo(number);
      assertThat(period.numberAt(period.startOf(number).minusNanos(1))).isEqualTo(number - 1);
    }
  }

  @Test
  void nearbyPeriodsComeNearestFirstAndAreNeverNegative() {
    assertThat(MONTH.numbersAround(MONTH.startOf(9), 0)).containsExactly(9L);
    assertThat(MONTH.numbersAround(MONTH.startOf(1), 2)).containsExactly(1L, 0L, 2L, 3L);
  }

  @Test
  void refusesImpossiblePeriods() {
    assertThatIllegalArgumentException().isThrownBy(() -> new KeyPeriod(0, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> new KeyPeriod(1, -1));
    assertThatIllegalArgumentException().isThrownBy(() -> Uid.of("a", "b", MONTH, -1));
  }
}
