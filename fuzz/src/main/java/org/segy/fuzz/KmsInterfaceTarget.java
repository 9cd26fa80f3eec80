package org.segy.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.Optional;
import org.segy.kms.holder.ClientKeys;
import org.segy.kms.protocol.ClientKeysText;
import org.segy.kms.protocol.Envelope;
import org.segy.kms.protocol.Heading;
import org.segy.kms.protocol.ResponseReader;
import org.segy.kms.protocol.ResponseWriter;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;

/** Requests and responses of the KMS interface, and the file that holds a client's keys. */
final class KmsInterfaceTarget implements Target<Optional<Heading>> {
  private static final Heading HEADING =
      new Heading(Examples.USER, "kms.police.example", Examples.TIME, Heading.BASE_PATH + "/init");

  private final Secret key = Examples.secret(32);
  private final ClientKeys keys =
      new ClientKeys(Examples.USER, new KeyId(1), key.copy(), new KeyId(2), key.copy());

  @Override
  public List<byte[]> seeds() {
    return List.of(
        HEADING.toRequest(Optional.empty()),
        HEADING.toRequest(Optional.of(new Envelope.SigningKey(new KeyId(2), key))),
        new ResponseWriter(HEADING, Optional.empty()).init(Examples.certificate()),
        new ResponseWriter(HEADING, Optional.empty()).error(403, "no"),
        ClientKeysText.write(keys));
  }

  @Override
  public Class<? extends Exception> refusal() {
    return MikeySakkeException.class;
  }

  /** Gives the heading of a document whose signature has verified. */
  @Override
  public Optional<Heading> parse(byte[] input) throws MikeySakkeException {
    String text = new String(input, ISO_8859_1);
    if (!text.contains("<")) {
      ClientKeysText.read(input).close();
      return Optional.empty();
    }
    Envelope envelope =
        Envelope.read(input, text.contains(Heading.RESPONSE) ? Heading.RESPONSE : Heading.REQUEST);
    Heading heading = Heading.of(envelope);
    ResponseReader response = new ResponseReader(envelope);
    response.error();
    response.certificates();
    response.renewed(keys).ifPresent(ClientKeys::close);
    if (!envelope.isSigned()) {
      return Optional.empty();
    }
    envelope.verify(key);
    return Optional.of(heading);
  }

  @Override
  public void check(Optional<Heading> verified) {
    Target.require(verified.orElse(HEADING).equals(HEADING), "only what was signed verifies");
  }
}
