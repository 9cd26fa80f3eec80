package org.segy.hsm.testing;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.Token;

class LoginTest {
  private TestToken test;
  private Path pinFile;
  private String pin;
  private long attemptsBefore;

  @BeforeEach
  void create() throws Exception {
    test = TestToken.faulty();
    pinFile = test.settings().pinFile();
    pin = Files.readString(pinFile).strip();
    attemptsBefore = test.faults().loginAttempts();
  }

  @AfterEach
  void delete() {
    test.close();
  }

  private long attempts() {
    return test.faults().loginAttempts() - attemptsBefore;
  }

  @Test
  void aWrongPinIsTriedOnceHoweverOftenTheTokenIsOpened() throws Exception {
    Files.writeString(pinFile, "not the pin");
    for (int i = 0; i < 3; i++) {
      assertThatThrownBy(test::open)
          .isInstanceOf(HsmUnavailableException.class)
          .hasMessageContainingAll("rejected the PIN", pinFile.toString(), "CKR_PIN_INCORRECT")
          .hasMessageNotContaining("not the pin");
    }
    assertThat(attempts()).isEqualTo(1);
    Files.writeString(pinFile, pin);
    test.open().close();
    assertThat(attempts()).isEqualTo(2);
  }

  @Test
  void recoveryTriesAWrongPinOnceAndWaitsForTheFileToChange() throws Exception {
    try (Token token = test.open()) {
      test.faults().vanish();
      await().until(() -> !token.isAvailable());
      Files.writeString(pinFile, "not the pin");
      test.faults().heal();
      await().until(() -> token.outage().orElseThrow().contains("rejected the PIN"));
      await().during(Duration.ofMillis(1200)).until(() -> attempts() == 2);
      Files.writeString(pinFile, pin);
      await().until(token::isAvailable);
      assertThat(attempts()).isEqualTo(3);
    }
  }

  @Test
  void noPinIsTriedWhenItWouldBeTheLastOrTheTokenIsLocked() {
    test.faults().reportFinalPinTry();
    assertThatThrownBy(test::open).hasMessageContaining("locks after one more wrong PIN");
    test.faults().reportLockedPin();
    assertThatThrownBy(test::open).hasMessageContaining("is locked");
    assertThat(attempts()).isZero();
  }

  @Test
  void readsPinFilesAsEditorsSaveThem() throws Exception {
    for (Charset charset : List.of(UTF_8, UTF_16LE, UTF_16BE)) {
      Files.writeString(pinFile, "\uFEFF" + pin + " \r\n\t\r\n", charset);
      test.open().close();
    }
    assertThat(attempts()).isEqualTo(3);
  }

  @Test
  void whatIsPlainlyNoPinCostsNoTry() throws Exception {
    Map<String, String> faults =
        Map.of("\r\n", "is empty", pin + "\nmore", "several lines", "1".repeat(2000), "short");
    for (Map.Entry<String, String> fault : faults.entrySet()) {
      Files.writeString(pinFile, fault.getKey());
      assertThatThrownBy(test::open).hasMessageContainingAll(pinFile.toString(), fault.getValue());
    }
    Files.write(pinFile, new byte[] {'1', '2', '3', (byte) 0xe9});
    assertThatThrownBy(test::open).hasMessageContaining("UTF-8");
    Files.delete(pinFile);
    assertThatThrownBy(test::open).hasMessageContaining("does not exist");
    assertThat(attempts()).isZero();
  }
}
