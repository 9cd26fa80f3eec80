package org.segy.gateway.config;

import java.io.IOException;
import java.nio.file.Path;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.MikeySakkeException;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** Parses YAML into nodes that remember their lines. */
final class YamlFile {
  private static final int MAX_OCTETS = 16 << 20;

  private YamlFile() {}

  static Setting read(Path file) {
    try {
      byte[] content = UserFiles.read(file, MAX_OCTETS);
      String text = Text.decode(content);
      LoadSettings settings =
          LoadSettings.builder()
              .setSchema(new CoreSchema())
              .setCodePointLimit(MAX_OCTETS)
              .setBufferSize(text.length() + 1)
              .build();
      Node root =
          new Compose(settings)
              .composeString(text)
              .orElseThrow(() -> new ConfigException(file + ": the file is empty"));
      return new Setting(file, content, root);
    } catch (IOException e) {
      throw new ConfigException(UserFiles.explain(e));
    } catch (MarkedYamlEngineException e) {
      // The library's own message quotes the line, which might hold a misplaced secret.
      String line = e.getProblemMark().map(mark -> ":" + (mark.getLine() + 1)).orElse("");
      throw new ConfigException(file + line + ": bad YAML: " + Text.printable(e.getProblem()));
    } catch (MikeySakkeException | YamlEngineException e) {
      throw new ConfigException(file + ": " + e.getMessage());
    } catch (StackOverflowError e) {
      throw new ConfigException(file + ": bad YAML: nested too deeply");
    }
  }
}
