package org.segy.gateway.kms;

import io.vertx.core.Vertx;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.auth.JWTOptions;
import io.vertx.ext.auth.authentication.TokenCredentials;
import io.vertx.ext.auth.jwt.JWTAuth;
import io.vertx.ext.auth.jwt.JWTAuthOptions;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.policy.TokenIssuer;

/** Finds out who holds a bearer token (TS 33.180 B.2.2). It blocks. */
final class AccessTokens {
  private static final Pattern BEARER =
      Pattern.compile("(?i)Bearer +([\\w-]+\\.[\\w-]+\\.[\\w-]+)");
  private static final int LEEWAY_SECONDS = 30;
  private static final List<String> IDENTITY_CLAIMS =
      List.of("mcptt_id", "mcdata_id", "mcvideo_id");
  private static final Set<String> SCOPES =
      Set.of(
          "3gpp:mc:ptt_key_management_service",
          "3gpp:mc:data_key_management_service",
          "3gpp:mc:video_key_management_service");

  private final Vertx vertx;

  AccessTokens(Vertx vertx) {
    this.vertx = vertx;
  }

  /** A token speaks only for the identities of a peer whose issuer signed it. */
  Caller holder(String authorization, Collection<Peer> candidates) throws RefusedException {
    // Three parts: with no usable key, the library would accept a token that has no signature.
    Matcher bearer = BEARER.matcher(authorization);
    if (!bearer.matches()) {
      throw bad("a client certificate or a signed bearer token is needed");
    }
    String fault = "the access token has expired, or is from no configured issuer";
    for (Peer peer : candidates) {
      Optional<JsonObject> claims =
          peer.accessTokens().flatMap(issuer -> verify(bearer.group(1), issuer));
      if (claims.isPresent()) {
        Optional<String> user =
            IDENTITY_CLAIMS.stream()
                .flatMap(claim -> values(claims.get(), claim).stream())
                .findFirst()
                .filter(peer.identities()::contains);
        if (user.isPresent() && hasScope(claims.get())) {
          return new Caller(peer, user);
        }
        fault =
            "the access token needs a key management scope, and an identity of its issuer's peer";
      }
    }
    throw bad(fault);
  }

  private Optional<JsonObject> verify(String token, TokenIssuer issuer) {
    JWTAuthOptions options =
        new JWTAuthOptions()
            .setJwks(issuer.keys().stream().map(JsonObject::new).toList())
            .setJWTOptions(new JWTOptions().setLeeway(LEEWAY_SECONDS));
    return JWTAuth.create(vertx, options)
        .authenticate(new TokenCredentials(token))
        .map(user -> Optional.of(user.attributes().getJsonObject("accessToken")))
        .otherwise(Optional.empty())
        .toCompletionStage()
        .toCompletableFuture()
        .join()
        // The library passes over a claim that is absent.
        .filter(claims -> claims.getValue("exp") instanceof Number expiry && expiry.longValue() > 0)
        .filter(claims -> issuer.issuer().stream().allMatch(values(claims, "iss")::contains))
        .filter(claims -> issuer.audience().stream().allMatch(values(claims, "aud")::contains));
  }

  private static boolean hasScope(JsonObject claims) {
    return values(claims, "scope").stream()
        .flatMap(scopes -> Stream.of(scopes.split(" ", -1)))
        .anyMatch(SCOPES::contains);
  }

  /** A claim is one string, or an array of them. */
  private static List<String> values(JsonObject claims, String name) {
    Object value = claims.getValue(name);
    Stream<Object> all =
        value instanceof JsonArray array ? array.stream() : Stream.ofNullable(value);
    return all.filter(String.class::isInstance).map(String.class::cast).toList();
  }

  private static RefusedException bad(String detail) {
    return new RefusedException(Refusal.BAD_ACCESS_TOKEN, detail);
  }
}
