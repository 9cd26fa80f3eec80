package org.segy.kms.holder;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.security.SecureRandom;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.Token;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiSigningKey;
import org.segy.mikeysakke.sakke.LeadingZeros;
import org.segy.mikeysakke.sakke.SakkeReceiverKey;

/** The key holder in the process that has the root's token. */
public final class TokenKeyHolder implements KeyHolder {
  /** So many, each within a cached key's life of the last, earn an identity its RSK. */
  static final int REGULAR_OPENINGS = 4;

  private final Token token;
  private final RootDerivation root;
  private final SecureRandom random = new SecureRandom();
  private final SealedRecords records;
  private final Map<Integer, GenerationKeys> issuers = new TreeMap<>();
  private final List<Generation> generations;
  private final Cache<StandIn, Long> openings;
  private final KeyCache<SakkeReceiverKey> receiverKeys;
  private final KeyCache<EccsiSigningKey> signingKeys;
  private final Notary notary;
  private final TokenProvisioner provisioner;
  private volatile boolean closed;

  /** For one generation, with no clients and no state. */
  public TokenKeyHolder(Token token, KmsSettings kms) throws HsmUnavailableException {
    this(token, new HolderSettings(List.of(kms), Map.of(), Optional.empty()), Clock.systemUTC());
  }

  /** The token must hold a root. It is only borrowed. */
  public TokenKeyHolder(Token token, HolderSettings settings, Clock clock)
      throws HsmUnavailableException {
    this.token = token;
    this.root = new RootDerivation(token::hmac);
    this.records = new SealedRecords(root, random);
    for (KmsSettings kms : settings.generations()) {
      issuers.put(kms.generation(), new GenerationKeys(root, kms));
    }
    this.generations = issuers.values().stream().map(GenerationKeys::generation).toList();
    KmsSettings.CacheBounds bounds = settings.current().cache();
    this.openings =
        Caffeine.newBuilder()
            .maximumSize(bounds.identities())
            .expireAfterWrite(bounds.age())
            .executor(Runnable::run)
            .build();
    this.receiverKeys = new KeyCache<>(bounds, SakkeReceiverKey::close, this::isAvailable);
    this.signingKeys = new KeyCache<>(bounds, EccsiSigningKey::close, this::isAvailable);
    this.notary = new TokenNotary(root, settings.state(), clock);
    this.provisioner = new TokenProvisioner(root, settings, issuers, clock);
    token.addListener(cause -> eraseKeys());
  }

  /** Tells one root from another, and reveals nothing of it. */
  public String rootId() throws HsmUnavailableException {
    return root.rootId();
  }

  /**
   * A client's TrK and InK in clear, for an operator to carry to it. This is no part of {@link
   * KeyHolder}, so only someone with the PIN can have them.
   */
  public ClientKeys clientKeys(String uri, int keys) throws HsmUnavailableException {
    return provisioner.pair(uri, keys);
  }

  @Override
  public List<Generation> generations() throws HsmUnavailableException {
    requireAvailable();
    return generations;
  }

  @Override
  public Secret open(StandIn who, byte[] sakkeData, LeadingZeros zeros)
      throws MikeySakkeException, HsmUnavailableException, NotServedException {
    requireAvailable();
    GenerationKeys issuer = GenerationKeys.find(issuers, who.generation());
    // An RSK is faster than the master secret only with a table, and there are few of those.
    if (!receiverKeys.holds(who) && !(isRegular(who) && issuer.hasTableFree())) {
      return issuer.open(who, sakkeData, zeros);
    }
    try (KeyCache.Loan<SakkeReceiverKey> rsk = receiverKeys.borrow(who, issuer::issueReceiverKey)) {
      rsk.key().tabulate();
      return rsk.key().decapsulate(sakkeData, zeros);
    }
  }

  private boolean isRegular(StandIn who) {
    return openings.asMap().merge(who, 1L, Long::sum) >= REGULAR_OPENINGS;
  }

  @Override
  public byte[] sign(StandIn who, byte[] message)
      throws HsmUnavailableException, NotServedException {
    requireAvailable();
    GenerationKeys issuer = GenerationKeys.find(issuers, who.generation());
    try (KeyCache.Loan<EccsiSigningKey> ssk = signingKeys.borrow(who, issuer::issueSigningKey)) {
      return ssk.key().sign(message, random);
    }
  }

  @Override
  public byte[] seal(RecordContext context, Secret value) throws HsmUnavailableException {
    requireAvailable();
    return records.seal(context, value);
  }

  @Override
  public Secret unseal(RecordContext context, byte[] sealed)
      throws MikeySakkeException, HsmUnavailableException {
    requireAvailable();
    return records.unseal(context, sealed);
  }

  @Override
  public Notary notary() {
    return notary;
  }

  @Override
  public Provisioner provisioner() {
    return provisioner;
  }

  @Override
  public boolean isAvailable() {
    return !closed && token.isAvailable();
  }

  @Override
  public void close() {
    closed = true;
    eraseKeys();
  }

  long keysInMemory() {
    return receiverKeys.size() + signingKeys.size();
  }

  private void requireAvailable() throws HsmUnavailableException {
    if (closed) {
      throw new HsmUnavailableException("the key holder has been closed");
    }
    token.requireAvailable();
  }

  private void eraseKeys() {
    receiverKeys.clear();
    signingKeys.clear();
  }
}
