package org.segy.kms.holder;

import java.util.Map;
import java.util.Optional;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.eccsi.EccsiSigningKey;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.sakke.LeadingZeros;
import org.segy.mikeysakke.sakke.SakkeMasterKey;
import org.segy.mikeysakke.sakke.SakkeReceiverKey;

/** Issues the keys of one generation. A master secret is in memory only while it is used. */
final class GenerationKeys {
  private final RootDerivation root;
  private final KmsSettings settings;
  private final KmsDomain domain;
  private final Generation generation;

  GenerationKeys(RootDerivation root, KmsSettings settings) throws HsmUnavailableException {
    this.root = root;
    this.settings = settings;
    try (SakkeMasterKey z = sakkeMaster();
        EccsiMasterKey ksak = eccsiMaster()) {
      this.domain =
          new KmsDomain(settings.uri(), settings.period(), z.publicKey(), ksak.publicKey());
    }
    this.generation =
        new Generation(
            settings.generation(),
            new KmsCertificate(
                domain,
                settings.validFrom(),
                settings.validTo(),
                /* revoked= */ false,
                /* isSecurityGateway= */ true,
                settings.domains(),
                Optional.empty(),
                Optional.empty()));
  }

  static GenerationKeys find(Map<Integer, GenerationKeys> all, int number)
      throws NotServedException {
    GenerationKeys found = all.get(number);
    if (found == null) {
      throw new NotServedException("the key holder does not serve generation " + number);
    }
    return found;
  }

  Generation generation() {
    return generation;
  }

  SakkeReceiverKey issueReceiverKey(StandIn who) throws HsmUnavailableException {
    try (SakkeMasterKey z = sakkeMaster()) {
      return z.issue(identity(who), domain.encryptionKey());
    }
  }

  /** Opens as an identity, without issuing its key. */
  Secret open(StandIn who, byte[] sakkeData, LeadingZeros zeros)
      throws MikeySakkeException, HsmUnavailableException {
    try (SakkeMasterKey z = sakkeMaster()) {
      return z.decapsulate(identity(who), sakkeData, zeros);
    }
  }

  boolean hasTableFree() {
    return domain.encryptionKey().hasTableFree();
  }

  EccsiSigningKey issueSigningKey(StandIn who) throws HsmUnavailableException {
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
