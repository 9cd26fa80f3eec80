package org.segy.lab.calls;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Objects;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;
import org.segy.mikeysakke.keys.KeyDerivation;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;

/**
 * A member's group SRTP, written on the JDK's AES and not on the gateway's codec. It keeps no state
 * between packets, so it hears each one as a listener who has just joined would.
 */
public final class GroupCipher {
  private static final int CS_ID = 4;
  private static final int HEADER = 12;
  private static final int TAG = 16;
  private static final int TRAILER = 12;
  private static final int SALT = 12;

  private final Gmks gmks;
  private String talker;
  private TransportedKey sending;
  private @Nullable Trailer heard;

  /** The GMKs that a member can get. */
  @FunctionalInterface
  public interface Gmks {
    TransportedKey find(KeyId gmkId) throws IOException;
  }

  /** The 8-octet MKI and the roll-over counter. */
  public record Trailer(KeyId gmkId, KeyId gukId, int rollOvers) {}

  public GroupCipher(String talker, TransportedKey sending, Gmks gmks) {
    this.talker = talker;
    this.sending = sending;
    this.gmks = gmks;
  }

  public void sendWith(TransportedKey gmk) {
    sending = gmk;
  }

  /** A home relays the speech of others. */
  public void sendAs(String user) {
    talker = user;
  }

  /** That of the last packet heard. */
  public Trailer heard() {
    return Objects.requireNonNull(heard);
  }

  /** Whether the last packet heard was under this user's own key. */
  public boolean heardFrom(String user) throws IOException {
    return gmks.find(heard().gmkId()).csbIdFor(user).equals(heard().gukId());
  }

  byte[] seal(byte[] rtp, long index) throws IOException {
    Trailer trailer = new Trailer(sending.id(), sending.csbIdFor(talker), (int) (index >>> 16));
    return ByteBuffer.allocate(rtp.length + TAG + TRAILER)
        .put(rtp, 0, HEADER)
        .put(gcm(Cipher.ENCRYPT_MODE, sending, trailer, rtp, rtp.length))
        .putInt(trailer.gmkId().value())
        .putInt(trailer.gukId().value())
        .putInt(trailer.rollOvers())
        .array();
  }

  /** Gives the payload. */
  byte[] open(byte[] srtp) throws IOException {
    int end = srtp.length - TRAILER;
    ByteBuffer tail = ByteBuffer.wrap(srtp, end, TRAILER);
    heard = new Trailer(new KeyId(tail.getInt()), new KeyId(tail.getInt()), tail.getInt());
    return gcm(Cipher.DECRYPT_MODE, gmks.find(heard.gmkId()), heard, srtp, end);
  }

  /** RFC 7714 8. */
  private static byte[] gcm(int mode, TransportedKey gmk, Trailer trailer, byte[] packet, int end)
      throws IOException {
    byte[] key = KeyDerivation.srtpMasterKey(gmk, CS_ID, trailer.gukId()).expose(byte[]::clone);
    byte[] salt = KeyDerivation.srtpMasterSalt(gmk, CS_ID, trailer.gukId()).expose(byte[]::clone);
    byte[] nonce =
        ByteBuffer.allocate(SALT)
            .putShort((short) 0)
            .put(packet, 8, 4)
            .putInt(trailer.rollOvers())
            .put(packet, 2, 2)
            .array();
    try {
      byte[] sessionSalt = session(key, salt, 2);
      for (int i = 0; i < SALT; i++) {
        nonce[i] = (byte) (nonce[i] ^ sessionSalt[i]);
      }
      Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
      cipher.init(
          mode,
          new SecretKeySpec(session(key, salt, 0), "AES"),
          new GCMParameterSpec(8 * TAG, nonce));
      cipher.updateAAD(packet, 0, HEADER);
      return cipher.doFinal(packet, HEADER, end - HEADER);
    } catch (GeneralSecurityException e) {
      throw new IOException("a packet does not open under " + trailer, e);
    }
  }

  /** RFC 3711 4.3. */
  private static byte[] session(byte[] key, byte[] salt, int label)
      throws GeneralSecurityException {
    byte[] counter = Arrays.copyOf(salt, key.length);
    counter[7] = (byte) (counter[7] ^ label);
    Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
    cipher.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(key, "AES"), new IvParameterSpec(counter));
    return cipher.doFinal(new byte[key.length]);
  }
}
