package org.segy.gateway.config;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.util.ArrayList;
import java.util.List;
import org.segy.gateway.policy.TokenIssuer;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.MikeySakkeException;

/** Reads a peer's {@code access-tokens}. */
final class TokenIssuerReader {
  private static final int MAX_OCTETS = 1 << 20;

  private TokenIssuerReader() {}

  static TokenIssuer read(Setting tokens) {
    return new TokenIssuer(
        signingKeys(tokens.require("keys")),
        tokens.get("issuer").map(Setting::text),
        tokens.get("audience").map(Setting::text));
  }

  private static List<String> signingKeys(Setting file) {
    List<String> keys = new ArrayList<>();
    for (JsonNode key : parse(file).path("keys")) {
      if (key.has("d") || key.has("k")) {
        throw file.error(file.path() + " holds a private or shared key; give only the public ones");
      } else if (key.path("use").asText("sig").equals("sig") && (key.has("n") || key.has("y"))) {
        keys.add(key.toString());
      }
    }
    if (keys.isEmpty()) {
      throw file.error(file.path() + " is not a JSON Web Key Set with an RSA or EC signing key");
    }
    return List.copyOf(keys);
  }

  private static JsonNode parse(Setting file) {
    try {
      return new JsonMapper().readTree(Text.decode(file.fileContent(MAX_OCTETS)));
    } catch (JsonProcessingException | MikeySakkeException e) {
      throw file.error(file.path() + " is not JSON; it must be what the issuer's jwks_uri serves");
    }
  }
}
