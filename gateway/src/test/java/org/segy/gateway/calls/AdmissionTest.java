package org.segy.gateway.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.segy.gateway.media.MediaSettings;
import org.segy.gateway.policy.RefusedException;

class AdmissionTest {
  @Test
  void theLastTwentiethOfThePortsIsKeptForEmergencies() throws Exception {
    SimpleMeterRegistry meters = new SimpleMeterRegistry();
    MediaSettings portsFor100Calls = MediaSettings.of(30_000, 30_599);
    Admission admission =
        new Admission(new CallSettings(List.of(), portsFor100Calls, Map.of()), meters);
    for (int i = 0; i < 95; i++) {
      admission.admit(List.of(), false);
    }

    assertThatExceptionOfType(RefusedException.class)
        .isThrownBy(() -> admission.admit(List.of(), false))
        .withMessageContaining("kept for emergencies");
    admission.admit(List.of(), true);

    assertThat(meters.get("segy.calls.active").gauge().value()).isEqualTo(96);
  }
}
