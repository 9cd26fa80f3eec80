package org.segy.gateway.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.segy.gateway.Gateway;
import org.segy.gateway.control.Control.Answer;
import org.segy.gateway.control.Control.Request;
import org.segy.gateway.control.ControlServer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.runtime.Signals;
import org.segy.gateway.selftest.WarmUp;
import org.segy.gateway.status.Reload;
import org.segy.gateway.status.Status;
import org.segy.gateway.status.StatusPage;
import org.segy.gateway.status.StatusText;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

/** {@code segy serve}. */
@Command(
    name = "serve",
    description = {
      "Run the gateway until it is told to stop.",
      "It logs to standard error. On SIGHUP it reloads. On SIGTERM it takes no more calls, and gives"
          + " those in progress a while to end."
    })
final class ServeCommand implements Callable<Integer> {
  private static final Logger log = LoggerFactory.getLogger(ServeCommand.class);

  @Mixin private ConfigOption option;
  @Mixin private SocketOption socket;
  @Mixin private Daemon daemon;

  @Override
  public Integer call() throws RefusedException, IOException, InterruptedException {
    // A SIGHUP during start-up waits for it, since the file may have been read already.
    CompletableFuture<Gateway> started = new CompletableFuture<>();
    try (Resources resources = new Resources()) {
      resources.add(Signals.handle("HUP", () -> started.join().reload(option.file())));
      daemon.begin(resources);
      if (daemon.warmsUp()) {
        WarmUp.signalling();
      }
      Gateway gateway = resources.add(Gateway.start(option.read(), Clock.systemUTC()));
      listenForCommands(gateway, resources);
      gateway.announceReady();
      started.complete(gateway);
      daemon.awaitStop(gateway.liveness());
      gateway.drain();
    }
    return ExitCode.OK;
  }

  /** Calls matter more than commands, so the gateway runs even where it cannot have its socket. */
  private void listenForCommands(Gateway gateway, Resources resources) {
    Path path = socket.of(option);
    try {
      resources.add(ControlServer.start(path, request -> answer(gateway, request)));
    } catch (IOException e) {
      log.warn(
          "segy status and segy reload will not work: cannot listen on {} ({}); set --socket",
          path,
          e.getMessage());
    }
  }

  private Answer answer(Gateway gateway, Request request) {
    if (request == Request.RELOAD) {
      Reload reload = gateway.reload(option.file());
      return new Answer(reload.refusal().map(Refusal::exitCode).orElse(0), reload.detail());
    }
    Status status = gateway.status();
    return new Answer(
        status.ready() ? ExitCode.OK : Refusal.NOT_RUNNING.exitCode(),
        request == Request.PAGE ? StatusPage.render(status) : StatusText.render(status));
  }
}
