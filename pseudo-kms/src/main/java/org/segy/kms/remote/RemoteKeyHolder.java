package org.segy.kms.remote;

import java.util.List;
import java.util.Optional;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.holder.AuditSeal;
import org.segy.kms.holder.Ceremony;
import org.segy.kms.holder.Generation;
import org.segy.kms.holder.KeyHolder;
import org.segy.kms.holder.NotServedException;
import org.segy.kms.holder.Notary;
import org.segy.kms.holder.Provisioner;
import org.segy.kms.holder.RecordContext;
import org.segy.kms.holder.StandIn;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.sakke.LeadingZeros;

/**
 * A key holder in another process. While that is away every call is refused at once, and service
 * resumes by itself when it is back with the same root.
 */
public final class RemoteKeyHolder implements KeyHolder, Notary, Provisioner {
  private final Client client;

  /** Fails unless the key holder is in service, as the KMS with this URI. */
  public RemoteKeyHolder(RemoteSettings settings, String kmsUri) throws HsmUnavailableException {
    this.client = new Client(settings, kmsUri);
  }

  @Override
  public List<Generation> generations() throws HsmUnavailableException {
    return client.generations();
  }

  @Override
  public Secret open(StandIn who, byte[] sakkeData, LeadingZeros zeros)
      throws MikeySakkeException, HsmUnavailableException, NotServedException {
    Frame request = Values.put(client.request(Code.OPEN), who).put(sakkeData).put(zeros.name());
    return client.ask(request, Frame::secret);
  }

  @Override
  public byte[] sign(StandIn who, byte[] message)
      throws HsmUnavailableException, NotServedException {
    try {
      return client.ask(Values.put(client.request(Code.SIGN), who).put(message), Frame::octets);
    } catch (MikeySakkeException e) {
      throw client.unexpected(e);
    }
  }

  @Override
  public byte[] seal(RecordContext context, Secret value) throws HsmUnavailableException {
    return client.demand(Values.put(client.request(Code.SEAL), context).put(value), Frame::octets);
  }

  @Override
  public AuditSeal seal(String node, long serial, long number, String link)
      throws HsmUnavailableException {
    Frame request = client.request(Code.SEAL_AUDIT).put(node).put(serial).put(number).put(link);
    return client.demand(request, Values::seal);
  }

  @Override
  public Secret unseal(RecordContext context, byte[] sealed)
      throws MikeySakkeException, HsmUnavailableException {
    try {
      return client.ask(
          Values.put(client.request(Code.UNSEAL), context).put(sealed), Frame::secret);
    } catch (NotServedException e) {
      throw client.unexpected(e);
    }
  }

  @Override
  public boolean isGenuine(String node, AuditSeal seal) throws HsmUnavailableException {
    Frame request = Values.put(client.request(Code.CHECK_AUDIT_SEAL).put(node), seal);
    return client.demand(request, Frame::number) == 1;
  }

  @Override
  public Optional<AuditSeal> latest(String node) throws HsmUnavailableException {
    return list(client.request(Code.LATEST_AUDIT_SEAL).put(node), Values::seal).stream().findAny();
  }

  @Override
  public List<Ceremony> ceremonies() throws HsmUnavailableException {
    return list(client.request(Code.CEREMONIES), Values::ceremony);
  }

  @Override
  public List<Credential> credentials(String uri) throws HsmUnavailableException {
    return list(client.request(Code.CREDENTIALS).put(uri), Values::credential);
  }

  @Override
  public WrappedKeySet provision(String uri, int keys, int generation, long keyPeriodNo)
      throws HsmUnavailableException, NotServedException {
    try {
      return client.ask(
          client.request(Code.PROVISION).put(uri).put(keys).put(generation).put(keyPeriodNo),
          answer -> new WrappedKeySet(answer.text(), answer.text(), answer.text()));
    } catch (MikeySakkeException e) {
      throw client.unexpected(e);
    }
  }

  private <T> List<T> list(Frame request, Values.Decoder<T> item) throws HsmUnavailableException {
    return client.demand(request, answer -> Values.list(answer, item));
  }

  @Override
  public Notary notary() {
    return this;
  }

  @Override
  public Provisioner provisioner() {
    return this;
  }

  @Override
  public boolean isAvailable() {
    return client.outage().isEmpty();
  }

  @Override
  public void close() {
    client.close();
  }
}
