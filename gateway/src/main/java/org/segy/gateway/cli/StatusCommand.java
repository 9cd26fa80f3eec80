package org.segy.gateway.cli;

import java.util.concurrent.Callable;
import org.segy.gateway.control.Control.Answer;
import org.segy.gateway.control.Control.Request;
import org.segy.gateway.policy.RefusedException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code segy status}. */
@Command(
    name = "status",
    description = {
      "Show the running gateway's HSM, peers, calls, refusals, groups and certificates.",
      "It exits with 3 if the gateway is out of service, or is not running."
    })
final class StatusCommand implements Callable<Integer> {
  @Mixin private ConfigOption option;
  @Mixin private SocketOption socket;
  @Spec private CommandSpec spec;

  @Option(names = "--html", description = "Print the status page, to open in a browser.")
  private boolean html;

  @Override
  public Integer call() throws RefusedException {
    Answer answer = socket.ask(option, html ? Request.PAGE : Request.STATUS);
    spec.commandLine().getOut().print(answer.text());
    return answer.exitCode();
  }
}
