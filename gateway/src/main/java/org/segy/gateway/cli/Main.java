package org.segy.gateway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Objects;
import java.util.ServiceLoader;
import org.segy.gateway.config.ConfigException;
import org.segy.gateway.config.UserFiles;
import org.segy.gateway.inspect.InspectCommand;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.RefusedException;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.text.Text;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** {@code segy}. */
@Command(
    name = "segy",
    description = "A hardware-backed MC Security Gateway (3GPP TS 33.180).",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      InitCommand.class,
      CheckCommand.class,
      ServeCommand.class,
      StatusCommand.class,
      ReloadCommand.class,
      DoctorCommand.class,
      KeyHolderCommand.class,
      KmsCommand.class,
      TlsCommand.class,
      AuditCommand.class,
      StoreCommand.class,
      RestoreCommand.class,
      ZeroiseCommand.class,
      SpkCommand.class,
      RewrapCommand.class,
      GroupsCommand.class,
      InspectCommand.class
    },
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:Done",
      "1:Refused",
      "2:Bad usage or configuration",
      "3:HSM or store unavailable"
    })
public final class Main {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  /** A command from another module, such as the demo. It is found through {@link ServiceLoader}. */
  public interface ExtraCommand {}

  private Main() {}

  public static void main(String[] args) {
    // Not System.out, which would hide a full disk or a closed pipe from checkError.
    PrintWriter out = new PrintWriter(new FileOutputStream(FileDescriptor.out), true, UTF_8);
    System.exit(run(out, new PrintWriter(System.err, true, UTF_8), args));
  }

  /** Every command, with its options and help. */
  public static CommandLine commandLine() {
    CommandLine segy = new CommandLine(new Main());
    ServiceLoader.load(ExtraCommand.class).forEach(segy::addSubcommand);
    String version = Main.class.getPackage().getImplementationVersion();
    segy.getCommandSpec().version("segy " + Objects.requireNonNullElse(version, "(unpackaged)"));
    return segy;
  }

  /** Runs one command, and returns its exit code. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    int exitCode =
        commandLine()
            .setOut(out)
            .setErr(err)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setParameterExceptionHandler((e, unused) -> reportUsage(e))
            .setExecutionExceptionHandler((e, command, unused) -> report(e, command))
            .execute(args);
    if (out.checkError() && exitCode == ExitCode.OK) {
      err.println("segy: cannot write to standard output");
      return ExitCode.USAGE;
    }
    return exitCode;
  }

  private static int reportUsage(ParameterException fault) {
    CommandLine command = fault.getCommandLine();
    complain(command, String.valueOf(fault.getMessage()));
    if (isMisplacedConfig(fault)) {
      command.getErr().println("--config follows the command, as in: segy kms cert --config FILE");
    } else if (!command.getSubcommands().isEmpty()) {
      command.usage(command.getErr());
    } else if (!UnmatchedArgumentException.printSuggestions(fault, command.getErr())) {
      command.getErr().printf("See %s --help.%n", command.getCommandSpec().qualifiedName());
    }
    return ExitCode.USAGE;
  }

  private static boolean isMisplacedConfig(ParameterException fault) {
    return !fault.getCommandLine().getSubcommands().isEmpty()
        && fault instanceof UnmatchedArgumentException unmatched
        && unmatched.getUnmatched().stream().anyMatch(word -> word.matches("(-c|--config)(=.*)?"));
  }

  /** Says what went wrong in one line. Only a fault in the code itself gets a stack trace. */
  static int report(Exception failure, CommandLine command) throws Exception {
    if (failure instanceof HsmUnavailableException outage) {
      return report(PseudoKms.outage(outage), command);
    } else if (failure instanceof RefusedException refusal) {
      complain(command, describe(refusal));
      return refusal.reason().exitCode();
    } else if (failure instanceof IOException io) {
      complain(command, UserFiles.explain(io));
      return ExitCode.USAGE;
    } else if (failure instanceof ConfigException) {
      complain(command, String.valueOf(failure.getMessage()));
      return ExitCode.USAGE;
    }
    throw failure;
  }

  static String describe(RefusedException refusal) {
    return refusal.reason().label() + ": " + refusal.getMessage();
  }

  static void complain(CommandLine command, String text) {
    command
        .getErr()
        .println(command.getCommandSpec().qualifiedName() + ": " + Text.printable(text));
  }
}
