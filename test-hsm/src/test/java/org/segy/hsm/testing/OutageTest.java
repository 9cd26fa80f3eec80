package org.segy.hsm.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;
import static org.xipki.pkcs11.wrapper.PKCS11Constants.CKR_DEVICE_ERROR;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.Token;
import org.segy.testing.Programs;

class OutageTest {
  private static final byte[] MESSAGE = {1, 2, 3};

  private final List<String> news = new CopyOnWriteArrayList<>();
  private final ExecutorService callers = Executors.newCachedThreadPool();
  private TestToken test;
  private Token token;
  private byte[] tag;

  @BeforeEach
  void open() throws Exception {
    test = TestToken.faulty().withRoot();
    token = test.open();
    tag = token.hmac(MESSAGE);
    token.addListener(
        new Token.Listener() {
          @Override
          public void lost(String cause) {
            news.add("lost");
          }

          @Override
          public void restored() {
            news.add("restored");
          }
        });
  }

  @AfterEach
  void close() {
    test.faults().heal();
    callers.shutdown();
    token.close();
    test.close();
  }

  @Test
  void anErrorIsNamedAndServiceResumes() throws Exception {
    test.faults().failWith(CKR_DEVICE_ERROR);
    assertThatThrownBy(() -> token.hmac(MESSAGE))
        .isInstanceOf(HsmUnavailableException.class)
        .hasMessageContainingAll("segy-test", "CKR_DEVICE_ERROR");
    assertThat(token.isAvailable()).isFalse();
    healAndExpectService();
  }

  @Test
  void anIdleTokenIsMissedWhenItIsUnplugged() throws Exception {
    test.faults().vanish();
    awaitOutage("is not present");
    healAndExpectService();
  }

  @Test
  void aRootThatSilentlyGoesIsNeverMadeAgain() throws Exception {
    test.faults().hideObjects();
    awaitOutage("no longer shows its root");
    assertThatThrownBy(token::createRoot).isInstanceOf(HsmUnavailableException.class);
    healAndExpectService();
  }

  @Test
  void aHangEndsAtTheDeadline() throws Exception {
    try (Token impatient = Token.open(test.settings().withDeadline(Duration.ofSeconds(2)))) {
      test.faults().hang();
      assertThatThrownBy(() -> impatient.hmac(MESSAGE)).hasMessageContaining("within 2000 ms");
      assertThatThrownBy(impatient::requireAvailable).hasMessageContaining("within 2000 ms");
      test.faults().heal();
      await().until(impatient::isAvailable);
      assertThat(impatient.hmac(MESSAGE)).isEqualTo(tag);
    }
  }

  @Test
  void aHangThatOutlastsRecoveryIsReported() throws Exception {
    assertThat(token.isHung()).isFalse();
    try (Token impatient = Token.open(test.settings().withDeadline(Duration.ofSeconds(1)))) {
      test.faults().hang();
      await().atMost(Duration.ofMinutes(1)).until(impatient::isHung);
      test.faults().heal();
      await().atMost(Duration.ofMinutes(1)).until(() -> !impatient.isHung());
    }
  }

  @Test
  void callsDuringAnOutageDoNotReachTheToken() {
    test.faults().vanish();
    awaitOutage("");
    test.faults().hang();
    assertThatThrownBy(() -> token.hmac(MESSAGE)).hasMessageNotContaining("did not answer");
  }

  @Test
  void theQueueIsBoundedAndAFullQueueIsNoOutage() throws Exception {
    try (Token patient = Token.open(test.settings().withDeadline(Duration.ofMinutes(2)))) {
      test.faults().hang();
      List<Future<Throwable>> calls = new ArrayList<>();
      for (int i = 0; i < 270; i++) {
        calls.add(callers.submit(() -> catchThrowable(() -> patient.hmac(MESSAGE))));
      }
      await().atMost(Duration.ofMinutes(1)).until(() -> calls.stream().anyMatch(Future::isDone));
      Future<Throwable> first = calls.stream().filter(Future::isDone).findFirst().orElseThrow();
      assertThat(first.get()).hasMessageContaining("too many calls waiting");
      assertThat(patient.isAvailable()).isTrue();
      test.faults().heal();
      int served = 0;
      for (Future<Throwable> call : calls) {
        served += call.get() == null ? 1 : 0;
      }
      assertThat(served).isBetween(256, 269);
    }
  }

  @Test
  void aDifferentRootIsRefusedUntilTheRightOneReturns() throws Exception {
    Path objects = test.directory().resolve("objects");
    Path away = test.directory().resolve("away");
    try (TestToken other = TestToken.softHsm().withRoot()) {
      test.faults().vanish();
      awaitOutage("is not present");
      Files.move(objects, away);
      Files.move(other.directory().resolve("objects"), objects);
      Path ownPin = Files.move(test.settings().pinFile(), test.directory().resolve("own-pin"));
      Files.copy(other.settings().pinFile(), test.settings().pinFile());
      test.faults().heal();
      awaitOutage("now holds a different root");
      assertThatThrownBy(() -> token.hmac(MESSAGE)).hasMessageContaining("different root");

      test.faults().vanish();
      awaitOutage("is not present");
      Files.move(objects, other.directory().resolve("objects"));
      Files.move(away, objects);
      Files.write(test.settings().pinFile(), Files.readAllBytes(ownPin));
      healAndExpectService();
    }
  }

  @Test
  void busyCallersGetTheRightAnswerOrARefusalAcrossAnOutage() throws Exception {
    List<Future<?>> calls = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      calls.add(callers.submit(this::callUntilRestored));
    }
    test.faults().vanish();
    awaitOutage("");
    test.faults().heal();
    for (Future<?> call : calls) {
      call.get();
    }
    assertThat(token.hmac(MESSAGE)).isEqualTo(tag);
  }

  private void callUntilRestored() {
    await()
        .pollInterval(Duration.ofMillis(1))
        .until(
            () -> {
              try {
                assertThat(token.hmac(MESSAGE)).isEqualTo(tag);
                return news.contains("restored");
              } catch (HsmUnavailableException e) {
                return false;
              }
            });
  }

  @Test
  void faultsReachAnotherProcess() {
    ProcessBuilder tool =
        new ProcessBuilder("pkcs11-tool", "--module", test.settings().module().toString(), "-L");
    tool.environment().putAll(test.settings().environment());
    assertThat(Programs.run(tool, "").out()).contains("segy-test");
    test.faults().failWith(CKR_DEVICE_ERROR);
    assertThat(Programs.run(tool, "").err()).contains("CKR_DEVICE_ERROR");
  }

  @Test
  void aClosedTokenRefusesAndTellsItsListenersOnce() {
    token.close();
    token.close();
    assertThatThrownBy(() -> token.hmac(MESSAGE)).hasMessageContaining("has been closed");
    assertThat(news).containsExactly("lost");
  }

  private void awaitOutage(String cause) {
    await().until(() -> token.outage().filter(outage -> outage.contains(cause)).isPresent());
  }

  private void healAndExpectService() throws HsmUnavailableException {
    test.faults().heal();
    await().until(() -> news.contains("restored"));
    assertThat(token.hmac(MESSAGE)).isEqualTo(tag);
    assertThat(news).containsExactly("lost", "restored");
  }
}
