package org.segy.lab.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each fault of {@code bench/run soak}, once and briefly, with calls and key changes in flight. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class FaultsTest {
  private static Drill drill;

  @BeforeAll
  static void start() throws Exception {
    drill = new Drill(Duration.ofSeconds(8), Duration.ofMillis(400));
  }

  @AfterAll
  static void stop() {
    drill.close();
  }

  /** The shortest session that RFC 4028 allows takes a minute to expire. */
  @Order(1)
  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "SESSION_EXPIRES")
  void harmsNoMoreThanItMustAndServiceResumes(Fault fault) throws Exception {
    assertThat(drill.endure(fault).violations()).isEmpty();
  }

  @Order(2)
  @Test
  void noAcknowledgedKeyOrAuditRecordIsLost() throws Exception {
    assertThat(drill.audit()).isEmpty();
    assertThat(List.of(drill.calls(), drill.groupKeys(), drill.packets())).allMatch(n -> n > 1);
  }
}
