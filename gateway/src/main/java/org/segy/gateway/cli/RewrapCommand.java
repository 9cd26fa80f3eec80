package org.segy.gateway.cli;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.Core;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.UserFiles;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.keys.Claims;
import org.segy.gateway.keys.MessageText;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.rewrap.RewrapRequest;
import org.segy.gateway.rewrap.RewrappedDocument;
import org.segy.gateway.rewrap.Rewrapper;
import org.segy.gateway.runtime.Resources;
import org.segy.mikeysakke.MikeySakkeException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code segy rewrap}. */
@Command(
    name = "rewrap",
    sortOptions = false,
    description = {
      "Re-encrypt a GMK, MKFC or PCK for the far peer.",
      "It prints one base64 I_MESSAGE a line, signed by the stand-in of the original initiator; or, given a GKTP document, one such document a line. Group keys are also stored. The same policy and audit apply as in the service."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  segy rewrap --config segy.yaml offer.sdp",
      "  segy rewrap --to sip:ann@fire.example --to sip:bo@fire.example gmk.b64",
      "  segy rewrap @members.txt gmk.b64     (one --to=URI a line)"
    })
final class RewrapCommand implements Callable<Integer> {
  @Mixin private ConfigOption option;
  @Spec private CommandSpec spec;

  @Option(
      names = "--to",
      paramLabel = "URI",
      description = "A member to fan a group key out to, in place of the responder. Repeatable.")
  private List<String> to = new ArrayList<>();

  @Option(names = "--initiator", paramLabel = "URI", description = "The signer, if it is hidden.")
  private @Nullable String initiator;

  @Option(
      names = "--responder",
      paramLabel = "URI",
      description = "The responder, if it is hidden.")
  private @Nullable String responder;

  @Option(names = "--group", paramLabel = "URI", description = "The group, if none is listed.")
  private @Nullable String group;

  @Parameters(
      paramLabel = "FILE",
      description =
          "The message as binary, hex or base64, an a=key-mgmt:mikey line, or SDP; or several, one"
              + " a line; or a GKTP document. - is standard input.")
  private Path file;

  @Override
  public Integer call() throws IOException, RefusedException {
    Config config = option.read();
    byte[] input = UserFiles.readStart(file, MessageText.MAX_OCTETS + 1);
    try (Resources resources = new Resources()) {
      Core core = Core.open(config, Clock.systemUTC(), new SimpleMeterRegistry(), resources);
      if (GktpDocument.isXml(input)) {
        return rewrapDocument(input, core.rewrapper());
      }
      try {
        return rewrapEach(MessageText.read(input), core.rewrapper());
      } catch (MikeySakkeException e) {
        throw core.rewrapper().unreadable(Optional.empty(), new RefusedException(e));
      }
    }
  }

  private RewrapRequest request() {
    Claims claims =
        new Claims(
            Optional.empty(), Optional.ofNullable(initiator), Optional.ofNullable(responder));
    return new RewrapRequest(claims, to, Optional.ofNullable(group));
  }

  private int rewrapDocument(byte[] input, Rewrapper rewrapper) throws RefusedException {
    CommandLine command = spec.commandLine();
    RewrappedDocument result =
        rewrapper.rewrapDocument(
            input, request(), gktps -> new Progress(command.getErr(), gktps * to.size()));
    result.documents().values().forEach(document -> command.getOut().println(document.toXml()));
    return GroupsCommand.report(result.refusals(), command);
  }

  /** One bad message does not hold back the others. */
  private int rewrapEach(List<byte[]> messages, Rewrapper rewrapper) {
    RewrapRequest request = request();
    CommandLine command = spec.commandLine();
    int exitCode = ExitCode.OK;
    for (int i = 0; i < messages.size(); i++) {
      try {
        Progress progress = new Progress(command.getErr(), to.size());
        for (byte[] message : rewrapper.rewrap(messages.get(i), request, progress).messages()) {
          command.getOut().println(Base64.getEncoder().encodeToString(message));
        }
      } catch (RefusedException e) {
        String which = messages.size() > 1 ? "message " + (i + 1) + ": " : "";
        Main.complain(command, which + Main.describe(e));
        exitCode = Math.max(exitCode, e.reason().exitCode());
      }
    }
    return exitCode;
  }
}
