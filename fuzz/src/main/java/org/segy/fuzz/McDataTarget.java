package org.segy.fuzz;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.segy.gateway.mcdata.wire.DataPayload;
import org.segy.gateway.mcdata.wire.FileMetadata;
import org.segy.gateway.mcdata.wire.MessageType;
import org.segy.gateway.mcdata.wire.Payload;
import org.segy.gateway.mcdata.wire.Signalling;
import org.segy.gateway.policy.RefusedException;

/** MCData signalling messages with their file metadata, and data payloads. */
final class McDataTarget implements Target<byte[]> {
  private static final String METADATA =
      """
      file-selector:name:"plan.pdf" type:application/pdf size:0012 hash:sha-1:72:24:5F
      file-availability:Thu, 01 Jan 2026 00:00:00 +0000
      """;

  @Override
  public List<byte[]> seeds() throws RefusedException {
    List<byte[]> seeds = new ArrayList<>(List.of(DataPayload.ofText("Go to gate 4").encode()));
    UUID id = new UUID(1, 2);
    for (MessageType type : MessageType.values()) {
      if (type != MessageType.DATA_PAYLOAD) {
        Signalling message = new Signalling(new Signalling.Header(type, 1, Examples.TIME, id, id));
        seeds.add(new FileMetadata(METADATA).into(message.withSender(Examples.USER)).encode());
      }
    }
    return seeds;
  }

  /** Gives the message as it would be sent on. */
  @Override
  public byte[] parse(byte[] input) throws RefusedException {
    if (input.length > 0 && input[0] == MessageType.DATA_PAYLOAD.number()) {
      DataPayload.unframe(input);
      DataPayload.fromPlaintext(input, false);
      DataPayload data = DataPayload.parse(input);
      data.payloads().forEach(Payload::text);
      return data.encode();
    }
    Signalling message = Signalling.parse(input);
    FileMetadata file = FileMetadata.of(message);
    file.name();
    file.availability();
    FileMetadata rewritten = file.describing(7, hash -> new byte[1], Examples.TIME);
    Target.require(rewritten.sizes().stream().allMatch("7"::equals), "no old size crosses");
    Target.require(rewritten.hashes("sha-1").stream().allMatch("00"::equals), "nor an old hash");
    return message.encode();
  }

  @Override
  public void check(byte[] written) throws RefusedException {
    Target.require(Arrays.equals(parse(written), written), "what is written reads back the same");
  }
}
