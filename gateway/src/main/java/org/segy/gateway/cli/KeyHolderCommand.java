package org.segy.gateway.cli;

import java.io.IOException;
import java.time.Clock;
import java.util.concurrent.Callable;
import org.segy.gateway.KeyHolderService;
import org.segy.gateway.config.HolderConfig;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.hsm.HsmUnavailableException;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

/** {@code segy key-holder}. */
@Command(
    name = "key-holder",
    description = {
      "Hold the root's token for a gateway that runs as another user, until told to stop.",
      "--config names the key holder's own file. It logs to standard error."
    })
final class KeyHolderCommand implements Callable<Integer> {
  @Mixin private ConfigOption option;
  @Mixin private Daemon daemon;

  @Override
  public Integer call()
      throws HsmUnavailableException, IOException, InterruptedException, RefusedException {
    try (Resources resources = new Resources()) {
      daemon.begin(resources);
      HolderConfig config = HolderConfig.read(option.file());
      daemon.awaitStop(resources.add(KeyHolderService.start(config, Clock.systemUTC())).liveness());
    }
    return ExitCode.OK;
  }
}
