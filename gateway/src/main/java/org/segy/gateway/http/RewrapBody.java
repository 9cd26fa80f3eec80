package org.segy.gateway.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.segy.kms.text.Text.quote;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.keys.Claims;
import org.segy.gateway.keys.MessageText;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.rewrap.RewrapRequest;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.MikeySakkeException;

/** A re-wrap request: a JSON object, or the message itself with the options in the query. */
final class RewrapBody {
  /** Room for the members of the largest group. */
  static final int MAX_OCTETS = 16 << 20;

  /** Twice the largest group. 16 MiB of empty objects would take 400 MB of heap. */
  private static final int MAX_JSON_TOKENS = 200_000;

  private static final List<String> OPTIONS = List.of("to", "initiator", "responder", "group");
  private static final JsonMapper JSON =
      JsonMapper.builder(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxTokenCount(MAX_JSON_TOKENS).build())
                  .build())
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();

  private final boolean document;
  private final byte[] message;
  private final RewrapRequest request;

  private RewrapBody(byte[] text, RewrapRequest request) throws MikeySakkeException {
    this.document = GktpDocument.isXml(text);
    this.message = document ? text : MessageText.readOne(text);
    this.request = request;
  }

  /** An I_MESSAGE, or a GKTP document. */
  byte[] message() {
    return message;
  }

  boolean isDocument() {
    return document;
  }

  RewrapRequest request() {
    return request;
  }

  static RewrapBody read(PeerRequest http) throws RefusedException {
    MultiMap options = MultiMap.caseInsensitiveMultiMap().addAll(http.query());
    String type = Objects.requireNonNullElse(http.headers().get(HttpHeaders.CONTENT_TYPE), "");
    try {
      byte[] text = http.body().getBytes();
      if (type.toLowerCase(Locale.ROOT).startsWith("application/json")) {
        addJson(Text.decode(text), options);
        // JSON has decoded the text already, whatever encoding an XML declaration in it names.
        text = ("\uFEFF" + single(options, "message").orElse("")).getBytes(UTF_8);
        options.remove("message");
      }
      for (String name : options.names()) {
        if (!OPTIONS.contains(name)) {
          throw malformed("unknown option " + quote(name) + "; there are " + OPTIONS);
        }
      }
      Claims claims =
          new Claims(
              Optional.of(http.peer()), single(options, "initiator"), single(options, "responder"));
      return new RewrapBody(
          text, new RewrapRequest(claims, options.getAll("to"), single(options, "group")));
    } catch (MikeySakkeException e) {
      throw new RefusedException(e);
    }
  }

  private static void addJson(String text, MultiMap options) throws RefusedException {
    JsonNode object;
    try {
      object = JSON.readTree(text);
    } catch (StreamConstraintsException e) {
      throw new RefusedException(
          Refusal.OVERSIZED, "the JSON has too many values, or nests too deeply");
    } catch (JsonProcessingException e) {
      throw malformed("the body is not JSON: " + quote(e.getOriginalMessage()));
    }
    if (!object.has("message")) {
      throw malformed("the body must be a JSON object with a \"message\"");
    }
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      String name = member.getKey();
      JsonNode value = member.getValue();
      if (value.isArray() && value.isEmpty()) {
        throw malformed(quote(name) + " is empty");
      }
      for (JsonNode item : value.isArray() ? value : List.of(value)) {
        if (item.isTextual()) {
          options.add(name, item.textValue());
        } else if (!value.isNull()) {
          throw malformed(quote(name) + " must hold text");
        }
      }
    }
  }

  private static Optional<String> single(MultiMap options, String name) throws RefusedException {
    if (options.getAll(name).size() > 1) {
      throw malformed(quote(name) + " takes one value");
    }
    return Optional.ofNullable(options.get(name));
  }

  private static RefusedException malformed(String detail) {
    return new RefusedException(Refusal.MALFORMED, detail);
  }
}
