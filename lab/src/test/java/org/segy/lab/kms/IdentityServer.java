package org.segy.lab.kms;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.json.JsonObject;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;

/** An identity management server that makes RS256 access tokens with the JDK alone. */
final class IdentityServer {
  private final KeyPair keys;

  IdentityServer() throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
    generator.initialize(2048);
    keys = generator.generateKeyPair();
  }

  static JsonObject claims(String user) {
    return new JsonObject()
        .put("iss", "https://idms.example")
        .put("aud", "segy")
        .put("exp", Instant.now().plus(Duration.ofHours(1)).getEpochSecond())
        .put("scope", "openid 3gpp:mc:ptt_key_management_service")
        .put("mcptt_id", user);
  }

  String keySet() {
    byte[] modulus = ((RSAPublicKey) keys.getPublic()).getModulus().toByteArray();
    return "{\"keys\": [{\"kty\": \"RSA\", \"kid\": \"1\", \"e\": \"AQAB\", \"n\": \"%s\"}]}"
        .formatted(encode(Arrays.copyOfRange(modulus, 1, modulus.length)));
  }

  String token(JsonObject claims) throws GeneralSecurityException {
    String signed = unsigned("RS256", claims);
    Signature signature = Signature.getInstance("SHA256withRSA");
    signature.initSign(keys.getPrivate());
    signature.update(signed.getBytes(UTF_8));
    return signed + "." + encode(signature.sign());
  }

  static String unsigned(String algorithm, JsonObject claims) {
    return encode(("{\"alg\":\"" + algorithm + "\",\"kid\":\"1\"}").getBytes(UTF_8))
        + "."
        + encode(claims.encode().getBytes(UTF_8));
  }

  private static String encode(byte[] octets) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(octets);
  }
}
