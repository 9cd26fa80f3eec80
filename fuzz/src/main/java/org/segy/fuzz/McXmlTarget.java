package org.segy.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.McInfo;
import org.segy.gateway.signalling.McService;
import org.segy.gateway.signalling.Presence;
import org.segy.gateway.signalling.ResourceLists;

/** The XML bodies of SIP requests. Each is read and written again, as when it crosses. */
final class McXmlTarget implements Target<Body> {
  @Override
  public List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>();
    for (Body body : bodies()) {
      seeds.add(body.octets());
      seeds.add(new String(body.octets(), UTF_8).replace("\"1.0\"", "\"1.1\"").getBytes(UTF_8));
    }
    return seeds;
  }

  static List<Body> bodies() {
    McInfo info = McInfo.EMPTY;
    for (McInfo.Field field : McInfo.Field.values()) {
      info = info.with(field, "a&b");
    }
    return List.of(
        info.toBody(McService.MCPTT),
        ResourceLists.toBody(List.of(Examples.USER, Examples.GROUP)),
        new Presence(List.of("urn:uuid:1"), Optional.of("p1"))
            .toBody(Examples.GROUP, Examples.USER));
  }

  @Override
  public Body parse(byte[] input) throws RefusedException {
    String text = new String(input, ISO_8859_1);
    String type =
        text.contains("<presence")
            ? Presence.MEDIA_TYPE
            : text.contains("<resource-lists")
                ? ResourceLists.MEDIA_TYPE
                : McService.MCPTT.infoType();
    return rewrite(Body.of(type, input));
  }

  @Override
  public void check(Body written) throws RefusedException {
    Target.require(
        Arrays.equals(rewrite(written).octets(), written.octets()),
        "what is written reads back the same");
  }

  private static Body rewrite(Body body) throws RefusedException {
    List<Body> parts = List.of(body);
    if (body.is(Presence.MEDIA_TYPE)) {
      return Presence.find(parts, Examples.GROUP, Examples.USER)
          .orElseThrow()
          .toBody(Examples.GROUP, Examples.USER);
    }
    return body.is(ResourceLists.MEDIA_TYPE)
        ? ResourceLists.toBody(ResourceLists.find(parts))
        : McInfo.find(parts, McService.MCPTT).toBody(McService.MCPTT);
  }
}
