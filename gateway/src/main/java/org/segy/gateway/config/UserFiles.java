package org.segy.gateway.config;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads the files that an operator names, and says in plain words why one cannot be read. */
public final class UserFiles {
  public static final Path STANDARD_INPUT = Path.of("-");

  private UserFiles() {}

  /** Reads a whole file, which must be within the limit. */
  public static byte[] read(Path file, int maxOctets) throws IOException {
    byte[] octets = readStart(file, maxOctets + 1);
    if (octets.length > maxOctets) {
      throw new IOException(file + ": larger than " + maxOctets + " octets");
    }
    return octets;
  }

  /** Reads up to a number of octets from a file, or from standard input if it is {@code -}. */
  public static byte[] readStart(Path file, int octets) throws IOException {
    if (file.equals(STANDARD_INPUT)) {
      return System.in.readNBytes(octets);
    } else if (Files.isDirectory(file)) {
      throw new IOException(file + ": a folder, not a file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      return in.readNBytes(octets);
    }
  }

  public static String explain(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return failure.getMessage() + ": no such file";
    } else if (failure instanceof AccessDeniedException) {
      return failure.getMessage() + ": permission denied";
    } else if (failure instanceof FileAlreadyExistsException) {
      return failure.getMessage() + ": exists already";
    }
    return String.valueOf(failure.getMessage());
  }
}
