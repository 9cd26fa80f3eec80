package org.segy.gateway.audit;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.AuditTable;
import org.segy.gateway.store.AuditTable.Row;
import org.segy.gateway.store.Store;

/** Walks one node's records in order, a page at a time, and so in bounded memory. */
public final class AuditReader {
  static final int PAGE = 500;
  private static final JsonMapper JSON = new JsonMapper();

  private final Store store;
  private final String node;
  private final Deque<Row> page = new ArrayDeque<>();
  private long position;

  /** Starts after the given number. */
  public AuditReader(Store store, String node, long after) {
    this.store = store;
    this.node = node;
    this.position = after;
  }

  public Optional<Row> next() throws RefusedException {
    if (page.isEmpty()) {
      page.addAll(store.read(transaction -> AuditTable.after(transaction, node, position, PAGE)));
    }
    Optional<Row> row = Optional.ofNullable(page.poll());
    row.ifPresent(next -> position = next.number());
    return row;
  }

  /** The record's members. One that has been damaged has none. */
  public static JsonNode members(Row row) {
    try {
      return JSON.readTree(row.record());
    } catch (JsonProcessingException e) {
      return MissingNode.getInstance();
    }
  }

  /** When the record was written, unless it has been damaged. */
  public static Optional<Instant> time(Row row) {
    try {
      return Optional.of(Instant.parse(members(row).path("time").asText()));
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }
}
