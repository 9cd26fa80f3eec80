package org.segy.gateway.media.srtp;

import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;

/** AEAD_AES_128_GCM (RFC 7714): ciphertext, tag, SRTCP's index word, MKI. */
final class GcmTransform extends Transform {
  private static final int TAG_OCTETS = 16;

  private final Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
  private final SessionKey key;
  private final byte[] nonce = new byte[12];
  private final byte[] indexWord = new byte[Integer.BYTES];

  GcmTransform(MasterKey master, boolean rtcp) throws GeneralSecurityException {
    super(master, rtcp);
    key = new SessionKey("AES", derive(master, rtcp, ENCRYPTION_LABEL, Suite.KEY_OCTETS));
  }

  @Override
  int tagOctets() {
    return TAG_OCTETS;
  }

  @Override
  int mkiOffset(int end) {
    return end - mki.length;
  }

  @Override
  void encrypt(Packet plain, int clear, int ssrc, long index, Packet out)
      throws GeneralSecurityException {
    begin(Cipher.ENCRYPT_MODE, plain, clear, ssrc, index);
    out.startWith(plain, clear);
    out.length += cipher.doFinal(plain.octets, clear, plain.length - clear, out.octets, clear);
    out.append(indexWord, indexOctets());
    out.append(mki);
  }

  @Override
  boolean decrypt(Packet sealed, int clear, int end, int ssrc, long index, Packet out)
      throws GeneralSecurityException {
    begin(Cipher.DECRYPT_MODE, sealed, clear, ssrc, index);
    int tagEnd = mkiOffset(end) - indexOctets();
    try {
      int opened = cipher.doFinal(sealed.octets, clear, tagEnd - clear, out.octets, clear);
      out.startWith(sealed, clear);
      out.length += opened;
      return true;
    } catch (AEADBadTagException e) {
      return false;
    }
  }

  private void begin(int mode, Packet packet, int clear, int ssrc, long index)
      throws GeneralSecurityException {
    writeNonce(ssrc, index, nonce);
    cipher.init(mode, key, new GCMParameterSpec(TAG_OCTETS * Byte.SIZE, nonce));
    cipher.updateAAD(packet.octets, 0, clear);
    if (rtcp) {
      Packet.setWord(indexWord, 0, ENCRYPTED | (int) index);
      cipher.updateAAD(indexWord);
    }
  }

  @Override
  void erase() throws GeneralSecurityException {
    key.destroy();
    Arrays.fill(nonce, (byte) 0);
    cipher.init(Cipher.DECRYPT_MODE, key, new GCMParameterSpec(TAG_OCTETS * Byte.SIZE, nonce));
  }
}
