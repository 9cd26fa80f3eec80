package org.segy.gateway.cli;

import java.io.IOException;
import java.time.Clock;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.segy.gateway.Gateway;
import org.segy.gateway.policy.RefusedException;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

/** {@code segy serve}. */
@Command(
    name = "serve",
    description = {"Run the gateway until it is told to stop.", "It logs to standard error."})
final class ServeCommand implements Callable<Integer> {
  @Mixin private ConfigOption option;

  @Override
  public Integer call() throws RefusedException, IOException, InterruptedException {
    Logging.forService();
    Gateway gateway = Gateway.start(option.read(), Clock.systemUTC());
    runUntilStopped(gateway::close);
    return ExitCode.OK;
  }

  static void runUntilStopped(Runnable close) throws InterruptedException {
    CountDownLatch stopped = new CountDownLatch(1);
    Runnable stop =
        () -> {
          close.run();
          stopped.countDown();
        };
    Runtime.getRuntime().addShutdownHook(new Thread(stop, "segy-stop"));
    stopped.await();
  }
}
