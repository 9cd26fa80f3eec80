package org.segy.gateway.groups;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.audit.AuditEvent;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.groups.documents.GroupDocument;
import org.segy.gateway.groups.documents.Regrouped;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.GroupTables;
import org.segy.gateway.store.RegroupTable;
import org.segy.gateway.store.Store;
import org.segy.kms.text.Xml;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the {@link Rulebook} in step with the configuration, the documents and the regroups. */
public final class RuleKeeper {
  private static final Logger log = LoggerFactory.getLogger(RuleKeeper.class);
  private static final String EVENT = "group-document";

  private final Supplier<Boundary> boundaries;
  private final Store store;
  private final AuditLog audit;

  private Map<String, Loaded> documents = Map.of();
  private List<RegroupTable.Row> regroups = List.of();
  private long revision = -1;
  private @Nullable Rulebook rulebook;

  /** A document, where it came from, and which version of it was last looked at. */
  private record Loaded(
      Group.Definition source,
      IdentityMap naming,
      String version,
      Optional<GroupDocument> document) {}

  RuleKeeper(Supplier<Boundary> boundaries, Store store, AuditLog audit) {
    this.boundaries = boundaries;
    this.store = store;
    this.audit = audit;
  }

  /** The rules as they are now: the same object for as long as nothing changes. It blocks. */
  public synchronized Rulebook current() throws RefusedException {
    Boundary boundary = boundaries.get();
    long latest = store.read(GroupTables::revision);
    boolean reconfigured = rulebook == null || rulebook.boundary() != boundary;
    Map<String, Loaded> loaded = new HashMap<>();
    for (Group group : boundary.groups()) {
      if (!(group.definition() instanceof Group.Inline)) {
        loaded.put(
            group.id(),
            load(group, boundary.peer(group.home()), reconfigured || latest != revision));
      }
    }
    List<RegroupTable.Row> rows = latest == revision ? regroups : store.read(RegroupTable::all);
    if (rulebook == null || reconfigured || !loaded.equals(documents) || !rows.equals(regroups)) {
      rulebook = build(boundary, loaded, rows);
    }
    documents = loaded;
    regroups = rows;
    revision = latest;
    return rulebook;
  }

  /** Keeps a document that came from the group's home. A bad one changes nothing. */
  public void putFetched(GroupRules group, byte[] content) throws RefusedException {
    String digest = digest(content);
    if (!storedVersion(group.settings()).equals(digest)) {
      GroupDocument document = GroupDocument.read(content, group.id(), group.home().identityMap());
      audit.record(
          List.of(
              event(group.settings())
                  .with("members", document.members().size())
                  .with("sha256", digest)),
          transaction ->
              GroupTables.putDocument(
                  transaction, group.id(), group.home().name(), digest, content));
    }
  }

  /** Closes a group that its home no longer has, or no longer shows. */
  public void removeFetched(GroupRules group) throws RefusedException {
    if (!storedVersion(group.settings()).isEmpty()) {
      audit.record(
          List.of(event(group.settings()).with("status", "withdrawn")),
          transaction -> GroupTables.removeDocument(transaction, group.id()));
    }
  }

  private Loaded load(Group group, Peer home, boolean storeChanged) throws RefusedException {
    Group.Definition source = group.definition();
    Loaded last = documents.get(group.id());
    if (last == null
        || !last.source().equals(source)
        || !last.naming().equals(home.identityMap())) {
      last = new Loaded(source, home.identityMap(), "unread", Optional.empty());
    } else if (source instanceof Group.AtHome && !storeChanged) {
      return last;
    }
    String version =
        source instanceof Group.InFile in ? fileVersion(in.file()) : storedVersion(group);
    return version.equals(last.version())
        ? last
        : new Loaded(source, last.naming(), version, read(group, last, version));
  }

  /** A file that is broken, or half saved, leaves the last good version in force. */
  private Optional<GroupDocument> read(Group group, Loaded last, String version)
      throws RefusedException {
    Optional<byte[]> fetched = Optional.empty();
    if (group.definition() instanceof Group.AtHome) {
      fetched = store.read(transaction -> GroupTables.document(transaction, group.id()));
      if (version.isEmpty() || fetched.isEmpty()) {
        return Optional.empty();
      }
    }
    try {
      byte[] content =
          group.definition() instanceof Group.InFile in
              ? content(in.file())
              : fetched.orElseThrow();
      GroupDocument document = GroupDocument.read(content, group.id(), last.naming());
      log.info("{} has a document with {} members", group.id(), document.members().size());
      return Optional.of(document);
    } catch (RefusedException e) {
      audit.refused(event(group), e);
      return last.document();
    }
  }

  private static Rulebook build(
      Boundary boundary, Map<String, Loaded> loaded, List<RegroupTable.Row> rows)
      throws RefusedException {
    Map<String, GroupDocument> documents = new HashMap<>();
    loaded.forEach(
        (id, entry) -> entry.document().ifPresent(document -> documents.put(id, document)));
    // A primary's notification says the most about a regroup, and a key alone the least.
    List<Rulebook.Link> links = links(rows, origin -> origin != RegroupTable.Origin.KEYS);
    for (Group group : boundary.groups()) {
      Stream.ofNullable(documents.get(group.id()))
          .flatMap(document -> document.regroups().stream())
          .forEach(regrouped -> links.add(new Rulebook.Link(group.id(), group.home(), regrouped)));
    }
    links.addAll(links(rows, origin -> origin == RegroupTable.Origin.KEYS));
    return new Rulebook(boundary, documents, links);
  }

  private static List<Rulebook.Link> links(
      List<RegroupTable.Row> rows, Predicate<RegroupTable.Origin> wanted) throws RefusedException {
    List<Rulebook.Link> links = new ArrayList<>();
    for (RegroupTable.Row row : rows) {
      if (row.state() != RegroupTable.State.ENDED && wanted.test(row.origin())) {
        links.add(
            new Rulebook.Link(row.constituent(), row.issuer(), Regrouped.parse(row.element())));
      }
    }
    return links;
  }

  private String storedVersion(Group group) throws RefusedException {
    return store
        .read(transaction -> GroupTables.documentDigest(transaction, group.id(), group.home()))
        .orElse("");
  }

  private static String fileVersion(Path file) {
    try {
      BasicFileAttributes facts = Files.readAttributes(file, BasicFileAttributes.class);
      return facts.fileKey() + " " + facts.lastModifiedTime() + " " + facts.size();
    } catch (IOException e) {
      return "absent";
    }
  }

  private static byte[] content(Path file) throws RefusedException {
    try (InputStream in = Files.newInputStream(file)) {
      return in.readNBytes(Xml.MAX_OCTETS + 1);
    } catch (IOException e) {
      throw new RefusedException(Refusal.MALFORMED, "cannot read " + file);
    }
  }

  private static String digest(byte[] content) {
    SHA256Digest sha256 = new SHA256Digest();
    sha256.update(content, 0, content.length);
    byte[] digest = new byte[sha256.getDigestSize()];
    sha256.doFinal(digest, 0);
    return HexFormat.of().formatHex(digest);
  }

  private static AuditEvent event(Group group) {
    return AuditEvent.of(EVENT).from(group.home()).with("groups", group.id());
  }
}
