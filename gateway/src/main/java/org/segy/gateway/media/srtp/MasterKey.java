package org.segy.gateway.media.srtp;

import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyDerivation;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;

/** A master key and salt, with their suite and the MKI that packets carry, which may be empty. */
public final class MasterKey implements AutoCloseable {
  /** RFC 4568 6.1. */
  public static final int MAX_MKI_OCTETS = 128;

  private static final int LABEL_OCTET = 7;

  private final Suite suite;
  private final Secret key;
  private final Secret salt;
  private final byte[] mki;

  private MasterKey(Suite suite, Secret key, Secret salt, byte[] mki) {
    this.suite = suite;
    this.key = key;
    this.salt = salt;
    this.mki = mki.clone();
  }

  /** From the key followed by the salt, as an SDES {@code inline:} parameter has them. */
  public static MasterKey of(Suite suite, Secret keyAndSalt, byte[] mki) {
    int length = suite.keyAndSaltOctets();
    if (keyAndSalt.length() != length) {
      throw new IllegalArgumentException(
          suite + " takes " + length + " octets of key and salt, not " + keyAndSalt.length());
    } else if (mki.length > MAX_MKI_OCTETS) {
      throw new IllegalArgumentException("an MKI has at most " + MAX_MKI_OCTETS + " octets");
    }
    return new MasterKey(
        suite,
        part(keyAndSalt, 0, Suite.KEY_OCTETS),
        part(keyAndSalt, Suite.KEY_OCTETS, length),
        mki);
  }

  /** From a PCK, CSK or SPK, whose ID is the MKI (TS 33.180 7.4.1, 9.4.6). */
  public static MasterKey derive(TransportedKey key, int csId) {
    return derive(key, csId, key.id(), key.id().octets());
  }

  /** One talker's key under a GMK (TS 33.180 7.4.2). Its MKI is left to {@link GroupTrailer}. */
  public static MasterKey deriveForTalker(TransportedKey gmk, int csId, KeyId gukId) {
    return derive(gmk, csId, gukId, new byte[0]);
  }

  private static MasterKey derive(TransportedKey key, int csId, KeyId csbId, byte[] mki) {
    return new MasterKey(
        Suite.AEAD_AES_128_GCM,
        KeyDerivation.srtpMasterKey(key, csId, csbId),
        KeyDerivation.srtpMasterSalt(key, csId, csbId),
        mki);
  }

  private static Secret part(Secret whole, int from, int to) {
    return whole.expose(octets -> Secret.takeFrom(Arrays.copyOfRange(octets, from, to)));
  }

  public Suite suite() {
    return suite;
  }

  public byte[] mki() {
    return mki.clone();
  }

  public MasterKey copy() {
    return new MasterKey(suite, key.copy(), salt.copy(), mki);
  }

  /** Whether both give the same keystream, whatever their MKIs. */
  public boolean sameSecretAs(MasterKey other) {
    return key.sameAs(other.key) && salt.sameAs(other.salt);
  }

  public boolean sameAs(MasterKey other) {
    return suite == other.suite && Arrays.equals(mki, other.mki) && sameSecretAs(other);
  }

  /** RFC 3711 4.3 with a key derivation rate of 0. The caller erases the result. */
  byte[] sessionKey(int label, int octets) {
    byte[] counter = salt.expose(x -> Arrays.copyOf(x, 16));
    counter[LABEL_OCTET] ^= (byte) label;
    SessionKey aes = key.expose(master -> new SessionKey("AES", master.clone()));
    try {
      Cipher prf = Cipher.getInstance("AES/CTR/NoPadding");
      prf.init(Cipher.ENCRYPT_MODE, aes, new IvParameterSpec(counter));
      return prf.doFinal(new byte[octets]);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this JDK lacks AES in counter mode", e);
    } finally {
      aes.destroy();
      Arrays.fill(counter, (byte) 0);
    }
  }

  @Override
  public void close() {
    key.close();
    salt.close();
  }

  @Override
  public String toString() {
    return "MasterKey[" + suite + "]";
  }
}
