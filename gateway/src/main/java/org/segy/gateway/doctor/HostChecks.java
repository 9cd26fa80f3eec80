package org.segy.gateway.doctor;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.segy.gateway.config.Config;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.selftest.SelfTests;
import org.segy.gateway.sip.SipAddress;
import org.segy.gateway.sip.Transport;

/** The machine itself: its arithmetic, clock, folders and ports. */
record HostChecks(Findings findings) {
  private static final int TIME_ERROR = 5;
  private static final int MORE_THAN_TIMEX_OCTETS = 512;

  void arithmetic() {
    try {
      SelfTests.run();
      findings.ok("the self-tests of " + SelfTests.ALGORITHMS + " pass");
    } catch (RefusedException e) {
      findings.fail(e.getMessage(), "install segy and Java again, and test the machine's memory");
    }
  }

  void clock(Instant now) {
    String reads = "the clock reads " + now.truncatedTo(ChronoUnit.SECONDS);
    if (isSynchronised()) {
      findings.ok(reads + ", and is synchronised");
    } else {
      findings.warn(
          reads + ", but the kernel does not report it as synchronised",
          "run chrony or systemd-timesyncd: a key with a wrong timestamp is refused");
    }
  }

  /** With all its fields zero, adjtimex(2) changes nothing. */
  private static boolean isSynchronised() {
    if (!Platform.isLinux()) {
      return false;
    }
    int state =
        NativeLibrary.getInstance(Platform.C_LIBRARY_NAME)
            .getFunction("adjtimex")
            .invokeInt(new Object[] {new byte[MORE_THAN_TIMEX_OCTETS]});
    return state >= 0 && state != TIME_ERROR;
  }

  void folder(String use, Path folder) {
    if (Files.isDirectory(folder) && Files.isWritable(folder)) {
      findings.ok("the folder for " + use + ", " + folder + ", can be written");
    } else {
      findings.fail(
          "the folder for " + use + ", " + folder + ", is missing or cannot be written",
          "make it, give it to the service's user, and run this as that user");
    }
  }

  /** A gateway that is running holds its ports, so only their addresses can be tried. */
  void ports(Config config, boolean running) {
    config.listen().https().ifPresent(at -> port("listen.https", at, false, running));
    config.listen().metrics().ifPresent(at -> port("listen.metrics", at, false, running));
    for (SipAddress at : config.calls().listeners()) {
      InetSocketAddress address = new InetSocketAddress(at.ip().orElseThrow(), at.port());
      port("listen.sip", address, at.transport() == Transport.UDP, running);
    }
    config.calls().peers().values().stream()
        .map(hop -> hop.media().localAddress())
        .distinct()
        .forEach(address -> isOwn("the media address", address));
  }

  private void port(String setting, InetSocketAddress at, boolean udp, boolean running) {
    String name =
        "%s %s port %d of %s"
            .formatted(setting, udp ? "UDP" : "TCP", at.getPort(), at.getHostString());
    if (!isOwn(setting, at.getAddress())) {
      return;
    }
    try {
      (udp ? new DatagramSocket(at) : new ServerSocket(at.getPort(), 1, at.getAddress())).close();
      findings.ok(name + " is free");
    } catch (IOException e) {
      if (running) {
        findings.ok(name + " is in use, and the gateway is running");
      } else {
        findings.fail(
            name + " cannot be had: " + e.getMessage(),
            "stop what holds it (ss -lntup shows that), or choose another port above 1023");
      }
    }
  }

  private boolean isOwn(String setting, InetAddress address) {
    try {
      new DatagramSocket(0, address).close();
      return true;
    } catch (IOException e) {
      findings.fail(
          setting + " " + address.getHostAddress() + " is not an address of this machine",
          "correct it, or give it to an interface");
      return false;
    }
  }
}
