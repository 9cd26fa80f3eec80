package org.segy.testing;

import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/**
 * Test vectors and schemas made by others, kept in {@code shared} beside the checkout.
 *
 * <p>Without that folder a test is skipped, visibly. With it, a missing file is a failure.
 */
public final class Outside {
  private Outside() {}

  /** The root of the checkout. */
  public static Path projectRoot() {
    return Path.of(Objects.requireNonNullElse(System.getProperty("segy.root"), ".."))
        .toAbsolutePath()
        .normalize();
  }

  /** A file such as {@code vectors/rfc6507-6509.json}. */
  public static Path file(String name) {
    Path shared = projectRoot().resolveSibling("shared");
    if (!Files.isDirectory(shared)) {
      if (System.getenv("SEGY_REQUIRE_SHARED") != null) {
        fail(shared + " is required but absent");
      }
      abort(shared + " is absent");
    }
    Path file = shared.resolve(name);
    if (!Files.exists(file)) {
      fail(file + " is missing");
    }
    return file;
  }

  public static JsonNode json(String name) {
    try {
      return new ObjectMapper().readTree(file(name).toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
