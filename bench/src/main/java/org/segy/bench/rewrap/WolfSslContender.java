package org.segy.bench.rewrap;

import java.io.IOException;
import org.segy.mikeysakke.Secret;
import org.segy.testing.WolfSsl;

/**
 * wolfSSL, with every advantage that its interface offers: keys are imported, and the opener's
 * point and the signer's hash worked out, before the clock starts. Each instance is a process of
 * its own, so that its cache of fixed-point tables keeps whatever recurs.
 */
final class WolfSslContender implements Contender, AutoCloseable {
  private final WolfSsl wolf = WolfSsl.start();
  private final Agency pseudoKms = new Agency();
  private final Agency agency;
  private final Opener kind;
  private byte[] opener;

  WolfSslContender(Agency agency, Opener kind) throws IOException {
    this.agency = agency;
    this.kind = kind;
    wolf.verifyUnder(agency.authenticationKey.encoded());
    wolf.sendUnder(agency.encryptionKey.encoded());
    wolf.signAs(
        pseudoKms.authenticationKey.encoded(),
        pseudoKms.signer,
        pseudoKms.signingKey.ssk().expose(byte[]::clone),
        pseudoKms.signingKey.pvt());
    opener = newOpener();
  }

  private byte[] newOpener() {
    byte[] identity = Agency.newIdentity();
    Secret rsk = pseudoKms.master.issue(identity, pseudoKms.encryptionKey).encoded();
    wolf.receiveAs(pseudoKms.encryptionKey.encoded(), identity, rsk.expose(byte[]::clone));
    return identity;
  }

  @Override
  public Wrapped prepare() {
    if (kind != Opener.REGULAR) {
      opener = newOpener();
    }
    byte[] key = Agency.newKey();
    return new Wrapped(pseudoKms.encryptionKey.encapsulate(opener, Secret.copyOf(key)), key);
  }

  @Override
  public void verify(byte[] message, byte[] signature) {
    wolf.verify(agency.signer, message, signature);
  }

  @Override
  public byte[] decapsulate(byte[] data) {
    return wolf.decapsulate(data);
  }

  @Override
  public byte[] encapsulate(byte[] recipient, byte[] key) {
    return wolf.encapsulate(recipient, key);
  }

  @Override
  public byte[] sign(byte[] message) {
    return wolf.sign(message);
  }

  @Override
  public long cpuNanos() {
    return wolf.cpuNanos();
  }

  @Override
  public void close() {
    wolf.close();
  }
}
