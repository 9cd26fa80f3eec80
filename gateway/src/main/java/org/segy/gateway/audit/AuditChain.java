package org.segy.gateway.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.segy.gateway.store.AuditTable.Row;

/** The stored form of audit records, version 1: numbered JSON, each hashed with the one before. */
final class AuditChain {
  private static final int VERSION = 1;

  // Pure ASCII, so that the octets which were hashed survive any database or terminal.
  private static final JsonMapper JSON =
      JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private AuditChain() {}

  /** What stands before a node's first record. */
  static Row origin(String node) {
    return new Row(node, 0, "", "00".repeat(32));
  }

  static Row next(Row previous, Instant time, AuditEvent event) {
    ObjectNode json =
        JSON.createObjectNode()
            .put("version", VERSION)
            .put("node", previous.node())
            .put("number", previous.number() + 1)
            .put("time", time.truncatedTo(ChronoUnit.MILLIS).toString())
            .put("event", event.name());
    event.facts().forEach((fact, value) -> json.putIfAbsent(fact, json.textNode(value)));
    try {
      String record = JSON.writeValueAsString(json);
      return new Row(previous.node(), previous.number() + 1, record, link(previous, record));
    } catch (JsonProcessingException e) {
      throw new IllegalStateException("strings and numbers always make JSON", e);
    }
  }

  /** SHA-256 of the previous link and the record. */
  static String link(Row previous, String record) {
    SHA256Digest hash = new SHA256Digest();
    byte[] link = HexFormat.of().parseHex(previous.link());
    byte[] text = record.getBytes(UTF_8);
    hash.update(link, 0, link.length);
    hash.update(text, 0, text.length);
    byte[] next = new byte[hash.getDigestSize()];
    hash.doFinal(next, 0);
    return HexFormat.of().formatHex(next);
  }
}
