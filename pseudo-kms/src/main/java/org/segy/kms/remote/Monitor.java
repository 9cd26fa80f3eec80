package org.segy.kms.remote;

import static org.segy.kms.text.Text.quote;

import java.net.ProtocolException;
import java.util.function.Predicate;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.holder.KeyHolder;
import org.segy.kms.holder.NotServedException;
import org.segy.kms.holder.Notary;
import org.segy.kms.holder.Provisioner;
import org.segy.kms.holder.RecordContext;
import org.segy.kms.holder.StandIn;
import org.segy.kms.holder.TokenKeyHolder;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.sakke.LeadingZeros;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The table of requests: all that a client of the socket can make the key holder do. */
final class Monitor {
  private static final Logger log = LoggerFactory.getLogger(KeyHolderServer.class);

  private final KeyHolder holder;
  private final String rootId;
  private final Predicate<String> serves;

  Monitor(TokenKeyHolder holder, Predicate<String> serves) throws HsmUnavailableException {
    this.holder = holder;
    this.rootId = holder.rootId();
    this.serves = serves;
  }

  Frame greeting() {
    try {
      Frame greeting = new Frame(Code.DONE, Frame.GREETING).put(rootId);
      holder.generations().forEach(generation -> Values.put(greeting, generation));
      return greeting;
    } catch (HsmUnavailableException e) {
      return new Frame(Code.UNAVAILABLE, Frame.GREETING).put(e.getMessage());
    }
  }

  /**
   * Answers a request, or refuses it.
   *
   * @throws ProtocolException if no gateway would have sent it
   */
  Frame answer(Frame request) throws ProtocolException {
    Frame answer = new Frame(Code.DONE, request.id());
    try {
      perform(request, answer);
      return answer;
    } catch (HsmUnavailableException e) {
      return new Frame(Code.UNAVAILABLE, request.id()).put(e.getMessage());
    } catch (NotServedException e) {
      log.warn("refused {}: {}", request.code(), e.getMessage());
      return new Frame(Code.NOT_SERVED, request.id()).put(e.getMessage());
    } catch (MikeySakkeException e) {
      return new Frame(Code.DEFECT, request.id()).put(e.defect().name()).put(e.getMessage());
    } catch (IllegalArgumentException e) {
      throw new ProtocolException(request.code() + ": " + e.getMessage());
    }
  }

  private void perform(Frame in, Frame out)
      throws ProtocolException, HsmUnavailableException, NotServedException, MikeySakkeException {
    Notary notary = holder.notary();
    switch (in.code()) {
      case STATUS -> out.put(holder.generations().size());
      case OPEN -> hand(holder.open(served(in), in.octets(), in.constant(LeadingZeros.class)), out);
      case SIGN -> out.put(holder.sign(served(in), in.octets()));
      case SEAL -> out.put(seal(Values.context(in), in.secret()));
      case UNSEAL -> hand(holder.unseal(Values.context(in), in.octets()), out);
      case SEAL_AUDIT ->
          Values.put(out, notary.seal(in.text(), in.number(), in.number(), in.text()));
      case CHECK_AUDIT_SEAL -> out.put(notary.isGenuine(in.text(), Values.seal(in)) ? 1 : 0);
      case LATEST_AUDIT_SEAL -> notary.latest(in.text()).ifPresent(seal -> Values.put(out, seal));
      case CEREMONIES -> notary.ceremonies().forEach(ceremony -> Values.put(out, ceremony));
      case CREDENTIALS -> credentials(in.text(), out);
      case PROVISION -> provision(in, out);
      default -> throw new ProtocolException(in.code() + " is not a request");
    }
  }

  private StandIn served(Frame in) throws ProtocolException, NotServedException {
    StandIn who = Values.standIn(in);
    if (!serves.test(who.uri())) {
      throw new NotServedException("the key holder does not serve " + quote(who.uri()));
    }
    return who;
  }

  private byte[] seal(RecordContext context, Secret value) throws HsmUnavailableException {
    try (value) {
      return holder.seal(context, value);
    }
  }

  private void credentials(String uri, Frame out) throws HsmUnavailableException {
    for (Provisioner.Credential credential : holder.provisioner().credentials(uri)) {
      Values.put(out, credential);
      credential.signingKey().close();
    }
  }

  private void provision(Frame in, Frame out)
      throws ProtocolException, HsmUnavailableException, NotServedException {
    String uri = in.text();
    Provisioner.WrappedKeySet keys =
        holder.provisioner().provision(uri, in.integer(), in.integer(), in.number());
    log.info("gave out the wrapped keys of {}", quote(uri));
    out.put(keys.rsk()).put(keys.ssk()).put(keys.pvt());
  }

  private static void hand(Secret secret, Frame out) {
    try (secret) {
      out.put(secret);
    }
  }
}
