package org.segy.kms.holder;

import java.util.List;
import org.segy.hsm.HsmUnavailableException;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.sakke.LeadingZeros;

/**
 * Uses the pseudo-KMS's secrets, and never gives one out. It deals in plain values only, so that it
 * can be another process. Thread-safe; every call that can throw may block.
 */
public interface KeyHolder extends AutoCloseable {
  /** One generation, or during a roll-over two, the older first. */
  List<Generation> generations() throws HsmUnavailableException;

  /** The newest pseudo-KMS certificate, which always says that this is a security gateway. */
  default KmsCertificate certificate() throws HsmUnavailableException {
    List<Generation> all = generations();
    return all.get(all.size() - 1).certificate();
  }

  /** Recovers the SSV that was encapsulated to a stand-in (RFC 6508 6.2.2). */
  Secret open(StandIn who, byte[] sakkeData, LeadingZeros zeros)
      throws MikeySakkeException, HsmUnavailableException, NotServedException;

  /** Signs as a stand-in (RFC 6507 5.2.1). */
  byte[] sign(StandIn who, byte[] message) throws HsmUnavailableException, NotServedException;

  /** Encrypts a value for storage, so that only this root opens it, and only in this context. */
  byte[] seal(RecordContext context, Secret value) throws HsmUnavailableException;

  /**
   * Opens what {@link #seal} made.
   *
   * @throws MikeySakkeException {@code BAD_TAG} if it was changed, or sealed in another context or
   *     under another root; {@code TRUNCATED}; {@code UNSUPPORTED} if a later release sealed it
   */
  Secret unseal(RecordContext context, byte[] sealed)
      throws MikeySakkeException, HsmUnavailableException;

  Notary notary();

  Provisioner provisioner();

  boolean isAvailable();

  /** Erases the keys that are in memory. */
  @Override
  void close();
}
