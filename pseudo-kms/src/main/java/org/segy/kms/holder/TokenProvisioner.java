package org.segy.kms.holder;

import static org.segy.kms.text.Text.quote;

import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.segy.hsm.HsmUnavailableException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiSigningKey;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.sakke.SakkeReceiverKey;

/** Derives each client's TrK and InK from the root, so that there is none to store or to swap. */
final class TokenProvisioner implements Provisioner {
  private final RootDerivation root;
  private final HolderSettings settings;
  private final Map<Integer, GenerationKeys> generations;
  private final Clock clock;

  TokenProvisioner(
      RootDerivation root,
      HolderSettings settings,
      Map<Integer, GenerationKeys> generations,
      Clock clock) {
    this.root = root;
    this.settings = settings;
    this.generations = generations;
    this.clock = clock;
  }

  @Override
  public List<Credential> credentials(String uri) throws HsmUnavailableException {
    KmsClient client = settings.clients().get(uri);
    if (client == null) {
      return List.of();
    }
    List<Credential> credentials = new ArrayList<>();
    try {
      for (int keys : client.acceptedKeys()) {
        try (ClientKeys pair = pair(uri, keys)) {
          Optional<Renewal> renewal =
              keys == client.keys() ? Optional.empty() : Optional.of(renew(pair, client.keys()));
          credentials.add(new Credential(keys, pair.signingKey(), renewal));
        }
      }
      return credentials;
    } catch (HsmUnavailableException e) {
      credentials.forEach(credential -> credential.signingKey().close());
      throw e;
    }
  }

  private Renewal renew(ClientKeys old, int keys) throws HsmUnavailableException {
    try (ClientKeys next = pair(old.uri(), keys)) {
      return new Renewal(keys, old.wrap(next.transportKey()), old.wrap(next.integrityKey()));
    }
  }

  @Override
  public WrappedKeySet provision(String uri, int keys, int generation, long keyPeriodNo)
      throws HsmUnavailableException, NotServedException {
    KmsClient client = settings.clients().get(uri);
    if (client == null || !client.provisioning() || !client.acceptedKeys().contains(keys)) {
      throw new NotServedException("the key holder gives out no keys for " + quote(uri));
    }
    GenerationKeys issuer = GenerationKeys.find(generations, generation);
    Instant now = clock.instant();
    if (!issuer.generation().certificate().validAt(now)
        || !settings.current().period().numbersAround(now, 1).contains(keyPeriodNo)) {
      throw new NotServedException(
          "keys are given out only under a valid certificate, for the present key period or one"
              + " next to it");
    }
    StandIn who = new StandIn(uri, generation, keyPeriodNo, client.form());
    try (ClientKeys pair = pair(uri, keys);
        SakkeReceiverKey receiverKey = issuer.issueReceiverKey(who);
        EccsiSigningKey signingKey = issuer.issueSigningKey(who);
        Secret rsk = receiverKey.encoded();
        Secret ssk = signingKey.ssk();
        Secret pvt = Secret.takeFrom(signingKey.pvt())) {
      return new WrappedKeySet(pair.wrap(rsk), pair.wrap(ssk), pair.wrap(pvt));
    }
  }

  ClientKeys pair(String uri, int keys) throws HsmUnavailableException {
    String kmsUri = settings.current().uri();
    KeyId transportId = KmsClient.transportKeyId(keys);
    KeyId integrityId = KmsClient.integrityKeyId(keys);
    try (Secret transportKey = root.clientKey(kmsUri, uri, transportId);
        Secret integrityKey = root.clientKey(kmsUri, uri, integrityId)) {
      return new ClientKeys(
          uri, transportId, transportKey.copy(), integrityId, integrityKey.copy());
    }
  }
}
