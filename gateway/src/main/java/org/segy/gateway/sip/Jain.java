package org.segy.gateway.sip;

import gov.nist.core.CommonLogger;
import gov.nist.core.StackLogger;
import gov.nist.javax.sip.SipStackImpl;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.parser.StringMsgParser;
import gov.nist.javax.sip.stack.SIPStackTimerTask;
import gov.nist.javax.sip.stack.SIPTransaction;
import gov.nist.javax.sip.stack.timers.SipTimer;
import java.lang.reflect.Proxy;
import java.nio.charset.StandardCharsets;
import java.text.ParseException;
import java.time.Duration;
import java.util.Optional;
import java.util.Properties;

/**
 * JAIN-SIP's parser and transaction state machines (RFC 3261 17), run on the {@link SipLoop}.
 *
 * <p>Its own transports are not used. They connect to whatever a Via names, share sockets between
 * TCP and TLS, shake hands on the accepting thread, and read the body of a bad message as the next
 * message. Nor are its tables, in which one peer's message can match another's transaction.
 */
final class Jain extends SipStackImpl {
  /** 64*T1: how long a transaction waits, and how long it is remembered. */
  static final Duration TRANSACTION_LIFE = Duration.ofSeconds(32);

  static {
    // Its log lines quote whole messages, keys included, at every level.
    CommonLogger.legacyLogger =
        (StackLogger)
            Proxy.newProxyInstance(
                StackLogger.class.getClassLoader(),
                new Class<?>[] {StackLogger.class},
                (logger, method, arguments) ->
                    method.getReturnType() == boolean.class ? false : null);
  }

  Jain(SipLoop loop) {
    setTimer(new LoopTimer(loop));
    setConnectionLingerTimer(0);
    // The superclass has started a thread for listeners. There are none, and it would outlive us.
    Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals("EventScannerThread"))
        .forEach(Thread::interrupt);
  }

  /** Parses a start line and headers. */
  static Optional<SIPMessage> parse(String head) {
    try {
      byte[] octets = (head + "\r\n").getBytes(StandardCharsets.UTF_8);
      return Optional.ofNullable(new StringMsgParser().parseSIPMessage(octets, false, false, null));
    } catch (ParseException | RuntimeException | StackOverflowError e) {
      // It meets bad input with all three.
      return Optional.empty();
    }
  }

  /** Makes each transaction's lock one that a single thread can never block on. */
  @Override
  public boolean isReEntrantListener() {
    return true;
  }

  @Override
  public void removeTransaction(SIPTransaction transaction) {
    // It was never added: each PeerLink keeps its own.
  }

  private record LoopTimer(SipLoop loop) implements SipTimer {
    @Override
    public boolean schedule(SIPStackTimerTask task, long delay) {
      task.setSipTimerTask(loop.after(Duration.ofMillis(delay), task::runTask));
      return true;
    }

    @Override
    public boolean scheduleWithFixedDelay(SIPStackTimerTask task, long delay, long period) {
      Runnable tick =
          () -> {
            scheduleWithFixedDelay(task, period, period); // First, so that the task can cancel it.
            task.runTask();
          };
      task.setSipTimerTask(loop.after(Duration.ofMillis(delay), tick));
      return true;
    }

    @Override
    public boolean cancel(SIPStackTimerTask task) {
      ((SipLoop.Timer) task.getSipTimerTask()).cancel();
      return true;
    }

    @Override
    public boolean isStarted() {
      return true;
    }

    @Override
    public void start(SipStackImpl stack, Properties properties) {}

    @Override
    public void stop() {}
  }
}
