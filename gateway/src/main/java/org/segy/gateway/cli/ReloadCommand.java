package org.segy.gateway.cli;

import java.util.concurrent.Callable;
import org.segy.gateway.control.Control.Answer;
import org.segy.gateway.control.Control.Request;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Text;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code segy reload}. */
@Command(
    name = "reload",
    description = {
      "Have the running gateway read its configuration again.",
      "It applies peers, routes, groups, patches, operators, the dispatcher and certificates.",
      "Calls that are still allowed stay up. If the file is bad, or changes a setting that needs a"
          + " restart, the old configuration runs on. SIGHUP does the same, but can only log the"
          + " outcome."
    })
final class ReloadCommand implements Callable<Integer> {
  @Mixin private ConfigOption option;
  @Mixin private SocketOption socket;
  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws RefusedException {
    Answer answer = socket.ask(option, Request.RELOAD);
    if (answer.exitCode() == ExitCode.OK) {
      spec.commandLine().getOut().println("reloaded: " + Text.printable(answer.text()));
    } else {
      Main.complain(spec.commandLine(), answer.text());
      Main.complain(spec.commandLine(), "the old configuration stays in force");
    }
    return answer.exitCode();
  }
}
