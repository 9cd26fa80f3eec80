package org.segy.gateway.mcdata.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Instant;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.FileTable;
import org.segy.gateway.store.Store;
import org.segy.mikeysakke.Secret;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The files that the gateway holds for peers to fetch. A file can be had only once it is whole and
 * its row is in the store, and only until the row expires. Every method blocks.
 */
public final class HostedFiles {
  /** Where the HTTPS listener serves them. */
  public static final String PATH = "/v1/files/";

  private static final Logger log = LoggerFactory.getLogger(HostedFiles.class);
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final int NAME_OCTETS = 16;
  private static final String NAME = "[0-9a-f]{32}";

  private final Path spool;
  private final Store store;
  private final PseudoKms kms;
  private final AuditLog audit;
  private final Clock clock;
  private final Set<String> drafts = ConcurrentHashMap.newKeySet();

  /** A file that can be fetched. The hashes are those of {@link Measure#hashes}. */
  record Hosted(String name, long size, List<String> hashes, Instant expiry) {}

  public HostedFiles(Path spool, Store store, PseudoKms kms, AuditLog audit, Clock clock) {
    this.spool = spool;
    this.store = store;
    this.kms = kms;
    this.audit = audit;
    this.clock = clock;
  }

  /** A file that is being written. Closing it removes it, unless it has been published. */
  final class Draft implements AutoCloseable {
    private final String name =
        Secret.random(NAME_OCTETS, RANDOM).expose(HexFormat.of()::formatHex);
    private final Secret key = Secret.random(SpoolFile.KEY_OCTETS, RANDOM);
    private boolean published;

    SpoolFile.Writer writer() throws RefusedException {
      drafts.add(name);
      try {
        Files.createDirectories(
            spool,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      } catch (IOException e) {
        throw SpoolFile.failure(spool, e);
      }
      return new SpoolFile.Writer(spool.resolve(name), key);
    }

    SpoolFile.Reader reader(long size) throws RefusedException {
      return new SpoolFile.Reader(spool.resolve(name), key, size);
    }

    Hosted publish(Measure written, Peer to, String source, Instant expiry, AuditEvent event)
        throws RefusedException {
      Hosted file = new Hosted(name, written.size(), written.hashes(), expiry);
      FileTable.Row row = new FileTable.Row(name, to.name(), source, file.size, expiry, "");
      FileTable.Row sealed;
      try (Secret record = FileRecord.encode(key, file.hashes)) {
        sealed =
            row.withSealed(HexFormat.of().formatHex(kms.seal(FileRecord.context(row), record)));
      }
      audit.record(
          List.of(event.with("file", name).with("size", file.size).with("until", expiry)),
          transaction -> {
            if (FileTable.octetsHeldFor(transaction, to.name()) + file.size
                > to.data().files().quota()) {
              throw new RefusedException(
                  Refusal.BUSY, "the files held for " + to + " fill its data.files.quota");
            }
            FileTable.add(transaction, sealed);
          });
      published = true;
      return file;
    }

    @Override
    public void close() {
      key.close();
      if (!published) {
        delete(spool.resolve(name));
      }
      drafts.remove(name);
    }
  }

  /** One reading of a file, in order. The caller closes it. */
  public static final class Download implements AutoCloseable {
    private final long size;
    private final SpoolFile.Reader reader;

    private Download(long size, SpoolFile.Reader reader) {
      this.size = size;
      this.reader = reader;
    }

    public long size() {
      return size;
    }

    /** Empty at the end. */
    public byte[] next() throws RefusedException {
      return reader.read(SpoolFile.CHUNK);
    }

    @Override
    public void close() throws RefusedException {
      reader.close();
    }
  }

  Draft draft() {
    return new Draft();
  }

  /** A copy that was made from the same source, and that is kept at least until a time. */
  Optional<Hosted> find(String source, Instant until) throws RefusedException {
    Optional<FileTable.Row> found =
        store.read(transaction -> FileTable.bySource(transaction, source, until)).stream()
            .filter(this::isHere)
            .findFirst();
    if (found.isEmpty()) {
      return Optional.empty();
    }
    FileTable.Row row = found.get();
    try (Secret record = unseal(row)) {
      return Optional.of(
          new Hosted(row.name(), row.size(), FileRecord.hashes(record), row.expiry()));
    }
  }

  /** Another peer's file gets the same answer as none. It audits the outcome. */
  public Download open(Peer peer, String name, String method) throws RefusedException {
    AuditEvent event =
        AuditEvent.of("file-download").from(peer.name()).with("file", name).with("method", method);
    try {
      FileTable.Row row =
          store
              .read(transaction -> FileTable.byName(transaction, name, clock.instant()))
              .filter(found -> found.peer().equals(peer.name()) && isHere(found))
              .orElseThrow(
                  () ->
                      new RefusedException(
                          Refusal.UNKNOWN_FILE, "no such file is held for " + peer));
      try (Secret record = unseal(row);
          Secret key = FileRecord.key(record)) {
        audit.record(event);
        return new Download(
            row.size(), new SpoolFile.Reader(spool.resolve(row.name()), key, row.size()));
      }
    } catch (RefusedException e) {
      audit.refused(event, e);
      throw e;
    }
  }

  /** The nodes of a pool share the rows, but each has a spool of its own. */
  private boolean isHere(FileTable.Row row) {
    return Files.exists(spool.resolve(row.name()));
  }

  private Secret unseal(FileTable.Row row) throws RefusedException {
    return kms.unseal(FileRecord.context(row), HexFormat.of().parseHex(row.sealed()));
  }

  /** Removes what has expired, and whatever a crash has left without a row. */
  public void sweep() throws RefusedException {
    Instant now = clock.instant();
    if (store.read(transaction -> FileTable.anyExpired(transaction, now))) {
      store.write(transaction -> FileTable.purge(transaction, now));
    }
    // Listed first, so that a file which is published meanwhile is in one set or the other.
    Set<String> strays = new HashSet<>(spooled());
    strays.removeAll(drafts);
    strays.removeAll(new HashSet<>(store.read(FileTable::names)));
    strays.forEach(name -> delete(spool.resolve(name)));
  }

  private List<String> spooled() throws RefusedException {
    try (Stream<Path> files = Files.list(spool)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.matches(NAME))
          .toList();
    } catch (NoSuchFileException e) {
      return List.of();
    } catch (IOException e) {
      throw SpoolFile.failure(spool, e);
    }
  }

  private static void delete(Path file) {
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      log.warn("cannot remove {}: {}", file, e.toString());
    }
  }
}
