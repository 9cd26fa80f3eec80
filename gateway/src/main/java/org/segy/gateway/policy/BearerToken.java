package org.segy.gateway.policy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.MikeySakkeException;

/** A token that a peer's HTTP server wants, kept in a file. */
public final class BearerToken {
  private static final int MAX_OCTETS = 16 << 10;

  private BearerToken() {}

  /** The value of an Authorization header. Read it for each request: something else renews it. */
  public static String header(Path file, Function<String, RefusedException> refusal)
      throws RefusedException {
    try (InputStream in = Files.newInputStream(file)) {
      String token = Text.decode(in.readNBytes(MAX_OCTETS)).strip();
      if (token.matches("[\\w.~+/-]+=*")) {
        return "Bearer " + token;
      }
    } catch (IOException | MikeySakkeException e) {
      throw refusal.apply("needs a token, and " + file + " cannot be read");
    }
    throw refusal.apply("needs a token, and " + file + " does not hold one");
  }
}
