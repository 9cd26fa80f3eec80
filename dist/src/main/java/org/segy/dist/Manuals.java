package org.segy.dist;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.segy.gateway.cli.Main;
import picocli.AutoComplete;
import picocli.CommandLine;

/** Generates both from the commands themselves, so that neither can fall behind. */
public final class Manuals {
  private Manuals() {}

  /** Takes the {@code share} folder to fill, and the version. */
  public static void main(String[] args) throws IOException {
    Path share = Path.of(args[0]);
    CommandLine segy = Main.commandLine();
    Path completions = Files.createDirectories(share.resolve("bash-completion/completions"));
    Files.writeString(completions.resolve("segy"), AutoComplete.bash("segy", segy));
    Path pages = Files.createDirectories(share.resolve("man/man1"));
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(pages.resolve("segy.1.gz")))) {
      out.write(new ManPage(segy, args[1]).roff().getBytes(UTF_8));
    }
  }
}
