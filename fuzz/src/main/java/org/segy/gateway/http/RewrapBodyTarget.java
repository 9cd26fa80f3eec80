package org.segy.gateway.http;

import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.NullMarked;
import org.segy.fuzz.ConfigTarget;
import org.segy.fuzz.Examples;
import org.segy.fuzz.Target;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.mikey.Quirks;

/** The JSON body of a re-wrap request. */
@NullMarked
public final class RewrapBodyTarget implements Target<Object> {
  private final Peer peer = new ConfigTarget().police();

  public RewrapBodyTarget() throws IOException, RefusedException {}

  @Override
  public List<byte[]> seeds() throws MikeySakkeException {
    return Target.texts(
        new JsonObject()
            .put(
                "message",
                Base64.getEncoder().encodeToString(Examples.message(KeyType.GMK, Quirks.NONE)))
            .put("to", List.of(Examples.USER))
            .put("group", Examples.GROUP)
            .putNull("initiator")
            .encode());
  }

  @Override
  public Object parse(byte[] input) throws RefusedException {
    MultiMap headers = MultiMap.caseInsensitiveMultiMap().add("Content-Type", "application/json");
    return RewrapBody.read(
        new PeerRequest(
            peer, "/v1/rewrap", MultiMap.caseInsensitiveMultiMap(), headers, Buffer.buffer(input)));
  }

  @Override
  public void check(Object body) {
    Target.require(((RewrapBody) body).message().length > 0, "a request holds a message");
  }
}
