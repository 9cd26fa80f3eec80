package org.segy.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.List;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.Multipart;

/** Multipart bodies. The first line of the input is the Content-Type. */
final class MultipartTarget implements Target<List<Body>> {
  @Override
  public List<byte[]> seeds() {
    String body =
        """
        multipart/mixed; boundary="b"
        --b
        Content-Type: application/sdp
        Content-ID: <1@example>

        v=0
        --b
        Content-Transfer-Encoding: base64

        AQID
        --b--
        """;
    return Target.texts(body, body.replace("\n", "\r\n"));
  }

  @Override
  public List<Body> parse(byte[] input) throws RefusedException {
    return split(input);
  }

  static List<Body> split(byte[] input) throws RefusedException {
    String[] halves = (new String(input, ISO_8859_1) + "\n").split("\n", 2);
    return Multipart.split(
        new Body(
            Headers.parse("Content-Type:" + halves[0].strip()), halves[1].getBytes(ISO_8859_1)));
  }

  @Override
  public void check(List<Body> parts) throws RefusedException {
    if (parts.size() > 1) {
      List<Body> again = Multipart.split(Multipart.join(parts));
      Target.require(again.size() == parts.size(), "no part is gained or lost");
      for (int i = 0; i < parts.size(); i++) {
        Target.require(
            again.get(i).headers().equals(parts.get(i).headers())
                && Arrays.equals(again.get(i).octets(), parts.get(i).octets()),
            "a part crosses unchanged");
      }
    }
  }
}
