package org.segy.fuzz;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.CsIdMap;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.MikeyError;
import org.segy.mikeysakke.mikey.Quirks;

/** I_MESSAGEs, as far as the checks that need no pairing, and MIKEY error messages. */
final class MikeyTarget implements Target<Optional<IMessage>> {
  private static final int ERROR_MESSAGE = 6;
  private static final Quirks LENIENT =
      Quirks.builder()
          .acceptClearKeyParameters(true)
          .acceptStrippedZeros(true)
          .acceptPrfZero(true)
          .periodSkew(1)
          .build();

  private final KmsDomain kms = Examples.kms();
  private final Secret key = Examples.secret(TransportedKey.OCTETS);

  @Override
  public List<byte[]> seeds() throws MikeySakkeException {
    List<byte[]> seeds = new ArrayList<>();
    for (CsIdMap map : CsIdMap.values()) {
      seeds.add(Examples.message(KeyType.GMK, Quirks.builder().csIdMap(map).build()));
    }
    seeds.add(Examples.message(KeyType.PCK, Quirks.builder().hideIdentities(true).build()));
    seeds.add(
        MikeyError.write(new KeyId(1), Examples.TIME, MikeyError.Reason.AUTHENTICATION_FAILURE));
    return seeds;
  }

  @Override
  public Class<? extends Exception> refusal() {
    return MikeySakkeException.class;
  }

  @Override
  public Optional<IMessage> parse(byte[] input) throws MikeySakkeException {
    if (input.length > 1 && input[1] == ERROR_MESSAGE) {
      MikeyError.parse(input);
      return Optional.empty();
    }
    IMessage message = IMessage.parse(input);
    message.asInitiator(Examples.USER, kms, LENIENT);
    message.asResponder(Examples.USER, kms, LENIENT);
    message.checkMediaProfile(LENIENT);
    message.open(key, Examples.USER, LENIENT).close();
    return Optional.of(message);
  }

  @Override
  public void check(Optional<IMessage> parsed) {
    parsed.ifPresent(
        message -> {
          Target.require(message.rand().length >= 16, "a RAND has 128 bits");
          Target.require(message.replayDigest().length == 32, "a replay can be told");
          Target.require(message.keyType() == message.csbId().type(), "the CSB ID gives the type");
        });
  }
}
