package org.segy.gateway.cli;

import static org.segy.kms.text.Text.quote;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import org.segy.gateway.config.Config;
import org.segy.gateway.config.ConfigException;
import org.segy.gateway.config.ConfigFile;
import org.segy.gateway.policy.RefusedException;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.Token;
import org.segy.kms.holder.ClientKeys;
import org.segy.kms.holder.KmsClient;
import org.segy.kms.holder.TokenKeyHolder;
import org.segy.kms.protocol.ClientKeysText;
import org.segy.kms.text.DurableFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code segy kms client-keys}. */
@Command(
    name = "client-keys",
    description = {
      "Write a client's transport and integrity keys, to be carried to it by hand.",
      "It needs the root's PIN. Destroy the file once the client has them."
    })
final class ClientKeysCommand implements Callable<Integer> {
  @Mixin private ConfigOption option;
  @Spec private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "URI", description = "One of kms.clients.")
  private String uri;

  @Parameters(
      index = "1",
      paramLabel = "FILE",
      description = "A new file, which only its owner can read.")
  private Path target;

  @Override
  public Integer call() throws RefusedException, HsmUnavailableException, IOException {
    ConfigFile file = option.readEither();
    Config.Root root = RootCeremony.rootOf(file);
    KmsClient client = root.holder().clients().get(uri);
    if (client == null) {
      throw new ConfigException(quote(uri) + " is not among kms.clients");
    }
    // Recorded first, so that no key leaves without a record.
    Minutes.record(
        file,
        "client-keys",
        Map.of("client", uri, "trk_id", KmsClient.transportKeyId(client.keys()).toString()));
    try (Token token = Token.open(root.token());
        TokenKeyHolder holder = new TokenKeyHolder(token, root.holder().current());
        ClientKeys keys = holder.clientKeys(uri, client.keys())) {
      DurableFiles.create(target, ClientKeysText.write(keys));
      spec.commandLine()
          .getOut()
          .printf(
              "wrote TrK %s and InK %s to %s%n",
              keys.transportKeyId(), keys.integrityKeyId(), target);
    }
    return ExitCode.OK;
  }
}
