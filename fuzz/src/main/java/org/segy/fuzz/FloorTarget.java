package org.segy.fuzz;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.segy.gateway.media.floor.FieldType;
import org.segy.gateway.media.floor.FloorMessage;
import org.segy.gateway.media.floor.FloorServer;
import org.segy.gateway.media.floor.Indicator;
import org.segy.gateway.media.floor.MalformedFloorException;
import org.segy.gateway.media.floor.MessageType;

/** Floor control messages, read and rewritten as when they are relayed. */
final class FloorTarget implements Target<List<FloorMessage>> {
  @Override
  public List<byte[]> seeds() {
    return Stream.of(MessageType.values())
        .map(
            type ->
                FloorMessage.of(type)
                    .with(FieldType.USER_ID, Examples.USER)
                    .with(FieldType.INDICATOR, Indicator.EMERGENCY)
                    .withSpeechSsrc(7)
                    .encode())
        .toList();
  }

  @Override
  public Class<? extends Exception> refusal() {
    return MalformedFloorException.class;
  }

  @Override
  public List<FloorMessage> parse(byte[] input) throws MalformedFloorException {
    List<FloorMessage> mapped = new ArrayList<>();
    for (FloorMessage message : FloorMessage.decode(input)) {
      mapped.add(message.mapIdentities(name -> name + "-mapped").replacingSpeechSsrcs(9));
    }
    return mapped;
  }

  @Override
  public void check(List<FloorMessage> messages) throws MalformedFloorException {
    for (FloorMessage message : messages) {
      byte[] written = message.encode();
      FloorMessage again = FloorMessage.decode(written).get(0);
      Target.require(Arrays.equals(again.encode(), written), "what is written reads back the same");
      Target.require(again.speechSsrc().orElse(9) == 9, "the inner SSRC does not cross");
      Target.require(again.indicator() == message.indicator(), "the indicator is kept");
      FloorServer.denyReceiveOnly(again).encode();
    }
  }
}
