package org.segy.fuzz;

import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import org.segy.gateway.keys.MessageText;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.mikey.Quirks;

/** An I_MESSAGE as an operator pastes it. */
final class PastedTarget implements Target<List<byte[]>> {
  @Override
  public List<byte[]> seeds() throws MikeySakkeException {
    byte[] message = Examples.message(KeyType.GMK, Quirks.NONE);
    String base64 = Base64.getEncoder().encodeToString(message);
    List<byte[]> seeds = new ArrayList<>(List.of(message));
    seeds.addAll(
        Target.texts(
            base64 + "\n" + base64,
            Base64.getMimeEncoder().encodeToString(message),
            "v=0\r\na=key-mgmt:mikey " + base64 + "\r\n",
            HexFormat.ofDelimiter(" ").formatHex(message)));
    return seeds;
  }

  @Override
  public Class<? extends Exception> refusal() {
    return MikeySakkeException.class;
  }

  @Override
  public List<byte[]> parse(byte[] input) throws MikeySakkeException {
    return MessageText.read(input);
  }

  @Override
  public void check(List<byte[]> messages) {
    Target.require(!messages.isEmpty(), "input with no message is refused");
  }
}
