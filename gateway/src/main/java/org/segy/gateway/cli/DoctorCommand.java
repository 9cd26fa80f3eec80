package org.segy.gateway.cli;

import java.time.Clock;
import java.util.concurrent.Callable;
import org.segy.gateway.config.ConfigFile;
import org.segy.gateway.control.Control;
import org.segy.gateway.doctor.Doctor;
import org.segy.gateway.doctor.Findings;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code segy doctor}. */
@Command(
    name = "doctor",
    description = {
      "Check the HSM, the clock, ports, certificates and peers, and say how to fix each fault.",
      "It takes the gateway's configuration or the key holder's; run it as that service's user. It"
          + " changes nothing, sends one SIP OPTIONS to each peer's address, and exits with 1 if a"
          + " check fails."
    })
final class DoctorCommand implements Callable<Integer> {
  private static final int FAILED = 1;

  @Mixin private ConfigOption option;
  @Mixin private SocketOption socket;
  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    ConfigFile config = option.readEither();
    Findings findings = new Findings(spec.commandLine().getOut());
    try (Resources resources = new Resources()) {
      new Doctor(findings, Clock.systemUTC(), resources).examine(config, isRunning());
    }
    return findings.conclude() ? ExitCode.OK : FAILED;
  }

  private boolean isRunning() {
    try {
      socket.ask(option, Control.Request.STATUS);
      return true;
    } catch (RefusedException e) {
      return false;
    }
  }
}
