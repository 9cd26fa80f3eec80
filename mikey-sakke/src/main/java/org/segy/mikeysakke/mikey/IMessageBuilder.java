package org.segy.mikeysakke.mikey;

import java.security.SecureRandom;
import java.time.Instant;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.TransportedKey;

/**
 * Writes one I_MESSAGE. It takes ready SAKKE data and a signing function, so that it needs no
 * private key, and a fan-out can encapsulate for all its recipients at once.
 */
public final class IMessageBuilder {
  private final KmsUser initiator;
  private final KmsUser responder;
  private final Instant time;
  private final TransportedKey key;
  private final byte[] sakkeData;
  private Quirks quirks = Quirks.NONE;
  private @Nullable KeyParameters parameters;
  private byte @Nullable [] sakkeToSelf;

  /** Whatever holds the initiator's ECCSI key. */
  @FunctionalInterface
  public interface Signer<E extends Exception> {
    byte[] sign(byte[] message) throws E;
  }

  /**
   * Starts a message.
   *
   * @param key borrowed until {@link #sign} returns
   * @param sakkeData that key, encapsulated to the responder
   */
  public IMessageBuilder(
      KmsUser initiator, KmsUser responder, Instant time, TransportedKey key, byte[] sakkeData) {
    if (key.type() == KeyType.UNDEFINED) {
      throw new IllegalArgumentException("key ID " + key.id() + " has an undefined purpose tag");
    }
    this.initiator = initiator;
    this.responder = responder;
    this.time = time;
    this.key = key;
    this.sakkeData = checkedSakkeData(sakkeData);
  }

  /** The quirks of the responder's equipment. */
  public IMessageBuilder quirks(Quirks value) {
    quirks = value;
    return this;
  }

  public IMessageBuilder parameters(KeyParameters value) {
    if (value.keyType() != key.type()) {
      throw new IllegalArgumentException("parameters of a " + value.keyType() + " for " + key);
    }
    parameters = value;
    return this;
  }

  /** Adds the key encapsulated to the initiator, which lets the initiator's home system open it. */
  public IMessageBuilder sakkeToSelf(byte[] data) {
    sakkeToSelf = checkedSakkeData(data);
    return this;
  }

  /**
   * Gives the finished message.
   *
   * @throws MikeySakkeException if it would be too large, or a URI in it could not be read back
   */
  public <E extends Exception> byte[] sign(SecureRandom random, Signer<E> signer)
      throws E, MikeySakkeException {
    byte[] unsigned = writeUnsigned(random);
    IMessage.requireWithinLimit(unsigned.length + Wire.SIGNATURE_OCTETS);
    int leftOut = quirks.sendShortSignedRange() ? Wire.SIGN_HEADER_OCTETS : 0;
    byte[] signature = signer.sign(Arrays.copyOf(unsigned, unsigned.length - leftOut));
    if (signature.length != Wire.SIGNATURE_OCTETS) {
      throw new IllegalStateException("the signer gave " + signature.length + " octets");
    }
    return new OctetWriter().octets(unsigned).octets(signature).toOctets();
  }

  /** OpenMCX insists on this order, and Streamwide looks only at the first extension. */
  private byte[] writeUnsigned(SecureRandom random) throws MikeySakkeException {
    KeyId csbId = key.csbIdFor(responder.uri());
    boolean hasPolicy = quirks.csIdMap() != CsIdMap.EMPTY;
    int afterParameters = sakkeToSelf != null ? Wire.EXT : Wire.SIGN;
    OctetWriter out = new OctetWriter();
    Header.write(out, Wire.DATA_TYPE_SAKKE, csbId, key.id(), quirks.csIdMap());
    Timestamp.write(out.u8(Wire.RAND), time);
    out.u8(Wire.IDR).counted8(key.rand());
    writeParty(out.u8(Wire.IDR), initiator, Wire.ROLE_INITIATOR, Wire.ROLE_INITIATOR_UID);
    writeParty(out.u8(Wire.IDR), responder, Wire.ROLE_RESPONDER, Wire.ROLE_RESPONDER_UID);
    writeUri(out.u8(Wire.IDR), Wire.ROLE_INITIATOR_KMS, initiator.kms().uri());
    writeUri(
        out.u8(hasPolicy ? Wire.SP : Wire.SAKKE), Wire.ROLE_RESPONDER_KMS, responder.kms().uri());
    if (hasPolicy) {
      SecurityPolicy.write(out.u8(Wire.SAKKE), key.type());
    }
    writeSakke(out.u8(parameters != null ? Wire.EXT : afterParameters), sakkeData);
    if (parameters != null) {
      byte[] sealed =
          KeyParameterCodec.seal(parameters, quirks.container(), time, key.key(), csbId, random);
      out.u8(afterParameters).u8(Wire.EXT_KEY_PARAMETERS).counted16(sealed, "the key parameters");
    }
    if (sakkeToSelf != null) {
      byte[] inner = writeSakke(new OctetWriter().u8(Wire.LAST), sakkeToSelf).toOctets();
      out.u8(Wire.SIGN).u8(Wire.EXT_SAKKE_TO_SELF).u16(inner.length).octets(inner);
    }
    return out.u16((Wire.SIGN_ECCSI << Wire.SIGN_LENGTH_BITS) | Wire.SIGNATURE_OCTETS).toOctets();
  }

  private void writeParty(OctetWriter out, KmsUser user, int clearRole, int hiddenRole)
      throws MikeySakkeException {
    if (quirks.hideIdentities()) {
      out.u8(hiddenRole).u8(Wire.ID_OCTETS).counted16(user.uid().octets(), "a UID");
    } else {
      writeUri(out, clearRole, user.uri());
    }
  }

  private static void writeUri(OctetWriter out, int role, String uri) throws MikeySakkeException {
    out.u8(role).u8(Wire.ID_URI).countedUri(uri);
  }

  private static OctetWriter writeSakke(OctetWriter out, byte[] data) {
    return out.u8(Wire.SAKKE_PARAMETER_SET).u8(Wire.SAKKE_SCHEME_UID).u16(data.length).octets(data);
  }

  private static byte[] checkedSakkeData(byte[] data) {
    if (data.length != Wire.SAKKE_DATA_OCTETS) {
      throw new IllegalArgumentException("SAKKE data has 273 octets, not " + data.length);
    }
    return data.clone();
  }
}
