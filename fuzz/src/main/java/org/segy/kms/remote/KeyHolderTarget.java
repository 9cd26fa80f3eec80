package org.segy.kms.remote;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.NullMarked;
import org.segy.fuzz.Examples;
import org.segy.fuzz.Target;
import org.segy.kms.holder.AuditSeal;
import org.segy.kms.holder.Ceremony;
import org.segy.kms.holder.RecordContext;
import org.segy.kms.holder.StandIn;
import org.segy.mikeysakke.keys.UidForm;

/** The frames of the key holder's protocol, and the values in them. The code picks the value. */
@NullMarked
public final class KeyHolderTarget implements Target<Frame> {
  @Override
  public List<byte[]> seeds() throws IOException {
    Frame ceremonies = new Frame(Code.CEREMONIES, 1);
    Values.put(ceremonies, new Ceremony("1", Examples.TIME, "init", Map.of("shares", "5")));
    return List.of(
        write(Values.put(new Frame(Code.SIGN, 1), new StandIn(Examples.USER, 1, 2, UidForm.RAW))),
        write(Values.put(new Frame(Code.SEAL, 1), new RecordContext("spk", "police"))),
        write(
            Values.put(
                new Frame(Code.SEAL_AUDIT, 1), new AuditSeal(1, 2, "ab", Examples.TIME, "cd"))),
        write(new Frame(Code.CREDENTIALS, 1).put(1).put(new byte[32]).put(2).put("ab").put("cd")),
        write(ceremonies));
  }

  @Override
  public Class<? extends Exception> refusal() {
    return IOException.class;
  }

  @Override
  public Frame parse(byte[] input) throws IOException {
    Frame frame = read(input);
    switch (frame.code()) {
      case SIGN -> Values.standIn(frame);
      case SEAL -> Values.context(frame);
      case SEAL_AUDIT -> Values.seal(frame);
      case CREDENTIALS -> Values.list(frame, Values::credential);
      case CEREMONIES -> Values.list(frame, Values::ceremony);
      default -> Values.list(frame, Values::generation);
    }
    return frame;
  }

  @Override
  public void check(Frame frame) throws IOException {
    byte[] written = write(frame);
    Target.require(Arrays.equals(write(read(written)), written), "a frame survives a round trip");
  }

  private static Frame read(byte[] octets) throws IOException {
    return Frame.read(Channels.newChannel(new ByteArrayInputStream(octets)));
  }

  private static byte[] write(Frame frame) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    frame.write(Channels.newChannel(out));
    return out.toByteArray();
  }
}
