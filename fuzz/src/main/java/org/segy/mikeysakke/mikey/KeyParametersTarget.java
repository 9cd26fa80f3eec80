package org.segy.mikeysakke.mikey;

import java.util.List;
import org.jspecify.annotations.NullMarked;
import org.segy.fuzz.Examples;
import org.segy.fuzz.Target;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;

/** Key parameters. The input is their plaintext, since no mutation would get past the cipher. */
@NullMarked
public final class KeyParametersTarget implements Target<KeyParameters> {
  private final TransportedKey gmk = Examples.key(KeyType.GMK);

  @Override
  public List<byte[]> seeds() throws MikeySakkeException {
    return List.of(
        KeyParameterCodec.write(Examples.parameters()),
        KeyParameterCodec.write(KeyParameters.of(KeyType.GMK)));
  }

  @Override
  public Class<? extends Exception> refusal() {
    return MikeySakkeException.class;
  }

  @Override
  public KeyParameters parse(byte[] input) throws MikeySakkeException {
    byte[] sealed =
        ProtectedPayload.seal(
            new ProtectedPayload.Header(0, Examples.TIME),
            ProtectedPayload.Form.USUAL,
            gmk.key(),
            gmk.id(),
            input,
            Examples.RANDOM);
    return KeyParameterCodec.open(sealed, gmk.key(), gmk.id());
  }

  @Override
  public void check(KeyParameters parameters) throws MikeySakkeException {
    for (KeyParameterContainer form : KeyParameterContainer.values()) {
      byte[] sealed =
          KeyParameterCodec.seal(
              parameters, form, Examples.TIME, gmk.key(), gmk.id(), Examples.RANDOM);
      Target.require(
          KeyParameterCodec.open(sealed, gmk.key(), gmk.id()).equals(parameters),
          "parameters survive a re-wrap");
    }
  }
}
