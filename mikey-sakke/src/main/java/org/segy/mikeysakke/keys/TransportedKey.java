package org.segy.mikeysakke.keys;

import java.security.SecureRandom;
import java.util.Arrays;
import org.segy.mikeysakke.Secret;

/**
 * A GMK, PCK or the like, with all that media needs beside it. Two holders derive the same SRTP
 * keys only if key, ID and RAND are all the same.
 */
public final class TransportedKey implements AutoCloseable {
  public static final int OCTETS = 16;

  private static final int RAND_OCTETS = 16;

  private final Secret key;
  private final KeyId id;
  private final byte[] rand;

  /** Takes a copy of the key: the caller still closes its own. */
  public TransportedKey(Secret key, KeyId id, byte[] rand) {
    if (key.length() != OCTETS) {
      throw new IllegalArgumentException("a transported key is 16 octets, not " + key.length());
    } else if (rand.length == 0 || rand.length > 0xff) {
      throw new IllegalArgumentException("a RAND is 1 to 255 octets, not " + rand.length);
    }
    this.key = key.copy();
    this.id = id;
    this.rand = rand.clone();
  }

  public static TransportedKey random(KeyType type, SecureRandom random) {
    byte[] rand = new byte[RAND_OCTETS];
    random.nextBytes(rand);
    try (Secret key = Secret.random(OCTETS, random)) {
      return new TransportedKey(key, KeyId.random(type, random), rand);
    }
  }

  /** The key, on loan: it is erased with this object, and the caller does not close it. */
  public Secret key() {
    return key;
  }

  /** For a GMK this is the GMK-ID, never a GUK-ID. */
  public KeyId id() {
    return id;
  }

  public KeyType type() {
    return id.type();
  }

  public byte[] rand() {
    return rand.clone();
  }

  /** The CSB ID of messages to a user and of that user's media: the GUK-ID, or else the key ID. */
  public KeyId csbIdFor(String userUri) {
    return type() == KeyType.GMK ? KeyDerivation.gukId(key, id, userUri) : id;
  }

  /** Whether key, ID and RAND all agree. The keys are compared in constant time. */
  public boolean sameAs(TransportedKey other) {
    return id.equals(other.id) && Arrays.equals(rand, other.rand) && key.sameAs(other.key);
  }

  public TransportedKey copy() {
    return new TransportedKey(key, id, rand);
  }

  @Override
  public void close() {
    key.close();
  }

  @Override
  public String toString() {
    return type() + " " + id;
  }
}
