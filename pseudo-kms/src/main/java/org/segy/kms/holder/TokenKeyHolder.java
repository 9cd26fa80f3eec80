package org.segy.kms.holder;

import java.security.SecureRandom;
import java.util.Optional;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.Token;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.eccsi.EccsiSigningKey;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.sakke.LeadingZeros;
import org.segy.mikeysakke.sakke.SakkeMasterKey;
import org.segy.mikeysakke.sakke.SakkeReceiverKey;

/**
 * The key holder in the process that has the root's token. A master secret is in memory only while
 * one key is being issued.
 */
public final class TokenKeyHolder implements KeyHolder {
  private final Token token;
  private final KmsSettings settings;
  private final RootDerivation root;
  private final SecureRandom random = new SecureRandom();
  private final SealedRecords records;
  private final KmsDomain domain;
  private final KeyCache<SakkeReceiverKey> receiverKeys;
  private final KeyCache<EccsiSigningKey> signingKeys;
  private volatile boolean closed;

  /** The token must hold a root. It is only borrowed: several generations may share it. */
  public TokenKeyHolder(Token token, KmsSettings settings) throws HsmUnavailableException {
    this.token = token;
    this.settings = settings;
    this.root = new RootDerivation(token);
    this.records = new SealedRecords(root, random);
    try (SakkeMasterKey z = sakkeMaster();
        EccsiMasterKey ksak = eccsiMaster()) {
      this.domain =
          new KmsDomain(settings.uri(), settings.period(), z.publicKey(), ksak.publicKey());
    }
    this.receiverKeys =
        new KeyCache<>(
            settings.cache(), this::issueReceiverKey, SakkeReceiverKey::close, this::isAvailable);
    this.signingKeys =
        new KeyCache<>(
            settings.cache(), this::issueSigningKey, EccsiSigningKey::close, this::isAvailable);
    token.addListener(cause -> eraseKeys());
  }

  @Override
  public KmsCertificate certificate() throws HsmUnavailableException {
    requireAvailable();
    return new KmsCertificate(
        domain,
        settings.validFrom(),
        settings.validTo(),
        /* revoked= */ false,
        /* isSecurityGateway= */ true,
        settings.domains(),
        Optional.empty(),
        Optional.empty());
  }

  @Override
  public Secret open(StandIn who, byte[] sakkeData, LeadingZeros zeros)
      throws MikeySakkeException, HsmUnavailableException {
    requireAvailable();
    try (KeyCache.Loan<SakkeReceiverKey> rsk = receiverKeys.borrow(who)) {
      return rsk.key().decapsulate(sakkeData, zeros);
    }
  }

  @Override
  public byte[] sign(StandIn who, byte[] message) throws HsmUnavailableException {
    requireAvailable();
    try (KeyCache.Loan<EccsiSigningKey> ssk = signingKeys.borrow(who)) {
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

  private SakkeReceiverKey issueReceiverKey(StandIn who) throws HsmUnavailableException {
    try (SakkeMasterKey z = sakkeMaster()) {
      return z.issue(identity(who), domain.encryptionKey());
    }
  }

  private EccsiSigningKey issueSigningKey(StandIn who) throws HsmUnavailableException {
    byte[] identity = identity(who);
    try (Secret seed = root.eccsiIdentitySeed(settings, identity);
        EccsiMasterKey ksak = eccsiMaster()) {
      return ksak.issue(identity, seed, domain.authenticationKey());
    }
  }

  private byte[] identity(StandIn who) {
    return who.form().identity(domain.uid(who.uri(), who.keyPeriodNo()));
  }

  private SakkeMasterKey sakkeMaster() throws HsmUnavailableException {
    try (Secret seed = root.sakkeMasterSeed(settings)) {
      return SakkeMasterKey.fromSeed(seed);
    }
  }

  private EccsiMasterKey eccsiMaster() throws HsmUnavailableException {
    try (Secret seed = root.eccsiMasterSeed(settings)) {
      return EccsiMasterKey.fromSeed(seed);
    }
  }
}
