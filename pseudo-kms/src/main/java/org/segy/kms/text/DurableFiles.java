package org.segy.kms.text;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;

/** Writes files that only their owner can read, and that a power cut leaves whole or absent. */
public final class DurableFiles {
  private DurableFiles() {}

  /** Fails, and changes nothing, if the file exists. */
  public static void create(Path file, byte[] content) throws IOException {
    Files.createFile(
        file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    try {
      replace(file, content);
    } catch (IOException e) {
      Files.delete(file);
      throw e;
    }
  }

  public static void replace(Path file, byte[] content) throws IOException {
    Path draft = draftFor(file);
    try {
      commit(Files.write(draft, content), file);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** An empty file in the same folder, to be filled and then given to {@link #commit}. */
  public static Path draftFor(Path file) throws IOException {
    return Files.createTempFile(folderOf(file), ".segy", ".new");
  }

  /** Puts the draft on disk under its final name, in place of any file that has that name. */
  public static void commit(Path draft, Path file) throws IOException {
    force(draft);
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    force(folderOf(file));
  }

  private static Path folderOf(Path file) {
    return file.toAbsolutePath().resolveSibling(".");
  }

  private static void force(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      channel.force(true);
    }
  }
}
