package org.segy.bench.rewrap;

import java.util.UUID;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.holder.KeyHolder;
import org.segy.kms.holder.NotServedException;
import org.segy.kms.holder.StandIn;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.sakke.LeadingZeros;

/** Ours, as the gateway runs it: private keys stay behind the key holder. */
final class SegyContender implements Contender {
  private final Agency agency;
  private final KeyHolder holder;
  private final KmsDomain pseudoKms;
  private final Opener kind;
  private StandIn opener = newStandIn();
  private StandIn signer = newStandIn();

  SegyContender(Agency agency, KeyHolder holder, Opener kind) throws HsmUnavailableException {
    this.agency = agency;
    this.holder = holder;
    this.pseudoKms = holder.certificate().domain();
    this.kind = kind;
  }

  @Override
  public Wrapped prepare() throws MikeySakkeException, HsmUnavailableException, NotServedException {
    if (kind != Opener.REGULAR) {
      opener = newStandIn();
    }
    if (kind == Opener.UNSEEN) {
      signer = newStandIn();
    }
    byte[] identity = opener.form().identity(pseudoKms.uid(opener.uri(), opener.keyPeriodNo()));
    byte[] key = Agency.newKey();
    byte[] data = pseudoKms.encryptionKey().encapsulate(identity, Secret.copyOf(key));

    return new Wrapped(data, key);
  }

  @Override
  public void verify(byte[] message, byte[] signature) throws MikeySakkeException {
    agency.authenticationKey.verify(agency.signer, message, signature);
  }

  @Override
  public byte[] decapsulate(byte[] data)
      throws MikeySakkeException, HsmUnavailableException, NotServedException {
    try (Secret key = holder.open(opener, data, LeadingZeros.KEPT)) {
      return key.expose(byte[]::clone);
    }
  }

  @Override
  public byte[] encapsulate(byte[] recipient, byte[] key) {
    return agency.encryptionKey.encapsulate(recipient, Secret.copyOf(key));
  }

  @Override
  public byte[] sign(byte[] message) throws HsmUnavailableException, NotServedException {
    return holder.sign(signer, message);
  }

  private static StandIn newStandIn() {
    return new StandIn("sip:" + UUID.randomUUID() + "@bench.example", 1, 1, UidForm.RAW);
  }
}
