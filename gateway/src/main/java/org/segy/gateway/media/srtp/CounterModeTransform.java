package org.segy.gateway.media.srtp;

import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.IvParameterSpec;

/** AES_CM_128_HMAC_SHA1_80 (RFC 3711): ciphertext, SRTCP's index word, MKI, tag. */
final class CounterModeTransform extends Transform {
  private static final int TAG_OCTETS = 10;
  private static final int HMAC_OCTETS = 20;

  private final Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
  private final Mac hmac = Mac.getInstance("HmacSHA1");
  private final SessionKey key;
  private final SessionKey authenticationKey;
  private final byte[] counter = new byte[16];
  private final byte[] lastWord = new byte[Integer.BYTES];
  private final byte[] tag = new byte[HMAC_OCTETS];

  CounterModeTransform(MasterKey master, boolean rtcp) throws GeneralSecurityException {
    super(master, rtcp);
    key = new SessionKey("AES", derive(master, rtcp, ENCRYPTION_LABEL, Suite.KEY_OCTETS));
    authenticationKey =
        new SessionKey("HmacSHA1", derive(master, rtcp, AUTHENTICATION_LABEL, HMAC_OCTETS));
    hmac.init(authenticationKey);
  }

  @Override
  int tagOctets() {
    return TAG_OCTETS;
  }

  @Override
  int mkiOffset(int end) {
    return end - TAG_OCTETS - mki.length;
  }

  @Override
  void encrypt(Packet plain, int clear, int ssrc, long index, Packet out)
      throws GeneralSecurityException {
    applyKeystream(plain, clear, plain.length, ssrc, index, out);
    computeTag(out, out.length, index);
    out.append(lastWord, indexOctets());
    out.append(mki);
    out.append(tag, TAG_OCTETS);
  }

  @Override
  boolean decrypt(Packet sealed, int clear, int end, int ssrc, long index, Packet out)
      throws GeneralSecurityException {
    int payloadEnd = end - growth();
    computeTag(sealed, payloadEnd, index);
    int difference = 0;
    for (int i = 0; i < TAG_OCTETS; i++) {
      difference |= tag[i] ^ sealed.octets[end - TAG_OCTETS + i];
    }
    if (difference != 0) {
      return false;
    }
    applyKeystream(sealed, clear, payloadEnd, ssrc, index, out);
    return true;
  }

  private void applyKeystream(Packet in, int clear, int end, int ssrc, long index, Packet out)
      throws GeneralSecurityException {
    writeNonce(ssrc, index, counter);
    cipher.init(Cipher.ENCRYPT_MODE, key, new IvParameterSpec(counter));
    out.startWith(in, clear);
    out.length += cipher.doFinal(in.octets, clear, end - clear, out.octets, clear);
  }

  /** The tag covers the packet, then SRTCP's index word or SRTP's roll-over counter. */
  private void computeTag(Packet packet, int end, long index) throws GeneralSecurityException {
    Packet.setWord(lastWord, 0, rtcp ? ENCRYPTED | (int) index : (int) (index >>> 16));
    hmac.update(packet.octets, 0, end);
    hmac.update(lastWord);
    hmac.doFinal(tag, 0);
  }

  @Override
  void erase() throws GeneralSecurityException {
    key.destroy();
    authenticationKey.destroy();
    Arrays.fill(counter, (byte) 0);
    cipher.init(Cipher.ENCRYPT_MODE, key, new IvParameterSpec(counter));
    hmac.init(authenticationKey);
  }
}
