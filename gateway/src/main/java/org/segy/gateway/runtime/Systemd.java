package org.segy.gateway.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Function;
import com.sun.jna.LastErrorException;
import com.sun.jna.NativeLibrary;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The sd_notify(3) protocol. Outside a unit of {@code Type=notify} it does nothing. */
public final class Systemd implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Systemd.class);
  private static final short AF_UNIX = 1;
  private static final int SOCK_DGRAM = 2;
  private static final int MSG_DONTWAIT = 0x40;
  private static final int PINGS_PER_PERIOD = 4;

  private final String socket;
  private final String watchdogMicros;
  private final Chores watchdog = new Chores("watchdog");

  public Systemd(Map<String, String> environment) {
    this.socket = environment.getOrDefault("NOTIFY_SOCKET", "");
    this.watchdogMicros = environment.getOrDefault("WATCHDOG_USEC", "");
  }

  /** Reports that start-up is over, and then feeds the watchdog for as long as all checks pass. */
  public void ready(Checks liveness) {
    send("READY=1");
    if (watchdogMicros.matches("[1-9]\\d{3,15}")) {
      Duration period = Duration.of(Long.parseLong(watchdogMicros), ChronoUnit.MICROS);
      watchdog.every(
          period.dividedBy(PINGS_PER_PERIOD).plusMillis(1),
          "feed the watchdog",
          () -> feed(liveness.failing()));
    }
  }

  private void feed(List<String> stuck) {
    if (stuck.isEmpty()) {
      send("WATCHDOG=1");
    } else {
      log.error("not feeding the watchdog, because these are stuck: {}", stuck);
    }
  }

  /** From here on systemd counts down {@code TimeoutStopSec}, and no longer the watchdog. */
  public void stopping() {
    send("STOPPING=1");
    watchdog.close();
  }

  // The JDK has Unix sockets for streams only.
  private void send(String state) {
    if (socket.isEmpty()) {
      return;
    }
    byte[] message = state.getBytes(UTF_8);
    byte[] address = address();
    try {
      int descriptor = call("socket", (int) AF_UNIX, SOCK_DGRAM, 0);
      try {
        NativeLong length = new NativeLong(message.length);
        call("sendto", descriptor, message, length, MSG_DONTWAIT, address, address.length);
      } finally {
        call("close", descriptor);
      }
    } catch (LastErrorException e) {
      log.warn("cannot tell systemd {}: {}", state, e.getMessage());
    }
  }

  /** A {@code sockaddr_un}. A name that starts with @ is in the abstract namespace. */
  private byte[] address() {
    byte[] path = socket.replaceFirst("^@", "\0").getBytes(UTF_8);
    return ByteBuffer.allocate(Short.BYTES + path.length)
        .order(ByteOrder.nativeOrder())
        .putShort(AF_UNIX)
        .put(path)
        .array();
  }

  private static int call(String function, Object... arguments) {
    return NativeLibrary.getInstance(Platform.C_LIBRARY_NAME)
        .getFunction(function, Function.THROW_LAST_ERROR)
        .invokeInt(arguments);
  }

  @Override
  public void close() {
    watchdog.close();
  }
}
