package org.segy.mikeysakke.mikey;

import java.time.Instant;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiPublicKey;
import org.segy.mikeysakke.keys.KeyDerivation;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.sakke.LeadingZeros;

/**
 * A received I_MESSAGE (TS 33.180 Annex E). It is immutable.
 *
 * <p>Nothing in it can be believed until {@code verify} has returned, and {@code open} does not
 * verify. {@link KeySet#open} does both. Whether the signer may send this key, and whether the
 * message is fresh, is for the caller to judge.
 */
public final class IMessage {
  public static final int MAX_OCTETS = 8192;

  private final byte[] octets;
  private final Header header;
  private final Payloads payloads;
  private final Instant time;
  private final byte[] rand;
  private final Party initiator;
  private final Party responder;
  private final String initiatorKms;
  private final String responderKms;
  private final byte[] sakkeData;

  private IMessage(byte[] octets) throws MikeySakkeException {
    this.octets = octets;
    OctetReader in = new OctetReader(octets, "the message");
    header = Header.read(in, Wire.DATA_TYPE_SAKKE);
    payloads = Payloads.read(in, header.next());
    time = payloads.time.required();
    rand = payloads.rand.required();
    initiator = payloads.initiator.required();
    responder = payloads.responder.required();
    initiatorKms = payloads.initiatorKms.required();
    responderKms = payloads.responderKms.required();
    sakkeData = payloads.sakke.required();
    if (keyType() == KeyType.UNDEFINED) {
      throw new MikeySakkeException(
          Defect.UNSUPPORTED, "the CSB ID " + csbId() + " has an undefined purpose tag");
    }
  }

  public static IMessage parse(byte[] octets) throws MikeySakkeException {
    requireWithinLimit(octets.length);
    return new IMessage(octets.clone());
  }

  static void requireWithinLimit(int length) throws MikeySakkeException {
    if (length > MAX_OCTETS) {
      throw new MikeySakkeException(
          Defect.OVERSIZED, "the message has " + length + " octets; the limit is " + MAX_OCTETS);
    }
  }

  /** The key's ID, or for a GMK the responder's GUK-ID. */
  public KeyId csbId() {
    return header.csbId();
  }

  public KeyType keyType() {
    return csbId().type();
  }

  public CsIdMap csIdMap() {
    return header.map();
  }

  /** The CS IDs that a GENERIC-ID map lists. Other maps list none. */
  public List<Integer> csIds() {
    return header.csIds();
  }

  /** The timestamp, which also selects the key periods. */
  public Instant time() {
    return time;
  }

  public byte[] rand() {
    return rand.clone();
  }

  public Party initiator() {
    return initiator;
  }

  public Party responder() {
    return responder;
  }

  public String initiatorKms() {
    return initiatorKms;
  }

  public String responderKms() {
    return responderKms;
  }

  /** The key, encapsulated to the responder. */
  public byte[] sakkeData() {
    return sakkeData.clone();
  }

  /** Whether the length of the SAKKE data alone shows {@link Quirk#STRIPPED_ZEROS}. */
  public boolean hasShortSakkeData() {
    return sakkeData.length < Wire.SAKKE_DATA_OCTETS;
  }

  /** The key, encapsulated to the initiator (TS 33.180 E.5). */
  public Optional<byte[]> sakkeToSelf() {
    return payloads.sakkeToSelf.optional().map(byte[]::clone);
  }

  public boolean hasKeyParameters() {
    return payloads.keyParameters.optional().isPresent();
  }

  /** The types of the extensions that were skipped. */
  public List<Integer> otherExtensions() {
    return List.copyOf(payloads.otherExtensions);
  }

  /**
   * A SHA-256 hash by which to recognise a replay. It leaves out the signature, because anyone can
   * turn one valid ECCSI signature into a second by negating s.
   */
  public byte[] replayDigest() {
    Digest sha256 = new SHA256Digest();
    sha256.update(octets, 0, signatureOffset());
    byte[] digest = new byte[sha256.getDigestSize()];
    sha256.doFinal(digest, 0);
    return digest;
  }

  /**
   * The key periods in which a URI could be the initiator, the likeliest first. There are none when
   * the message names or hides someone else, or another KMS.
   */
  public List<KmsUser> asInitiator(String uri, KmsDomain kms, Quirks quirks) {
    return kms.uri().equals(initiatorKms) ? candidates(initiator, uri, kms, quirks) : List.of();
  }

  /** The same as {@link #asInitiator}, for the responder. */
  public List<KmsUser> asResponder(String uri, KmsDomain kms, Quirks quirks) {
    return kms.uri().equals(responderKms) ? candidates(responder, uri, kms, quirks) : List.of();
  }

  private List<KmsUser> candidates(Party party, String uri, KmsDomain kms, Quirks quirks) {
    return kms.period().numbersAround(time, quirks.periodSkew()).stream()
        .map(number -> new KmsUser(uri, kms, number))
        .filter(party::standsFor)
        .toList();
  }

  /**
   * Checks that a user of a KMS is the initiator, and signed the message.
   *
   * @return the quirks that the message needed
   */
  public Set<Quirk> verify(String initiatorUri, KmsDomain kms, Quirks quirks)
      throws MikeySakkeException {
    Attempts attempts = new Attempts(Defect.BAD_SIGNATURE);
    for (KmsUser signer : asInitiator(initiatorUri, kms, quirks)) {
      try {
        byte[] identity = quirks.uidForm().identity(signer.uid());
        Set<Quirk> needed = skewOf(signer);
        needed.addAll(verify(kms.authenticationKey(), identity, quirks));
        if (quirks.uidForm() != UidForm.RAW) {
          needed.add(Quirk.UID_FORM);
        }
        return needed;
      } catch (MikeySakkeException e) {
        attempts.failed(e);
      }
    }
    throw attempts.firstFailureOr("the message is from another initiator, KMS or key period");
  }

  /**
   * Checks the signature alone. It is for the caller to tie the identity to a URI and a period.
   *
   * @param signer the signer's UID, as {@link UidForm#identity} gives it
   * @return the quirks that the message needed
   */
  public Set<Quirk> verify(EccsiPublicKey kms, byte[] signer, Quirks quirks)
      throws MikeySakkeException {
    int end = signatureOffset();
    byte[] signature = Arrays.copyOfRange(octets, end, octets.length);
    try {
      kms.verify(signer, Arrays.copyOf(octets, end), signature);
      return Set.of();
    } catch (MikeySakkeException standardRange) {
      // The parser allows the SIGN header one value, so leaving it unsigned gives nothing away.
      kms.verify(signer, Arrays.copyOf(octets, end - Wire.SIGN_HEADER_OCTETS), signature);
    }
    if (!quirks.acceptShortSignedRange()) {
      throw Quirk.SHORT_SIGNED_RANGE.wasNeeded(
          Defect.BAD_SIGNATURE, "the signature leaves out the header of the SIGN payload");
    }
    return Set.of(Quirk.SHORT_SIGNED_RANGE);
  }

  /**
   * Refuses a PRF or a security policy outside TS 33.180, under which a call would set up and stay
   * silent. Both {@code open} methods do this.
   *
   * @return the quirks that the message needed
   */
  public Set<Quirk> checkMediaProfile(Quirks quirks) throws MikeySakkeException {
    // Streamwide sends the group policy with every key, so one that is not referred to is ignored.
    for (int number : header.policies()) {
      Optional<String> objection =
          Optional.ofNullable(payloads.policies.get(number)).flatMap(SecurityPolicy::objection);
      if (objection.isPresent()) {
        throw new MikeySakkeException(
            Defect.UNSUPPORTED, "security policy " + number + " " + objection.get());
      }
    }
    if (header.prf() == Wire.PRF_SHA_256) {
      return Set.of();
    }
    String fault = "the PRF is " + header.prf() + ", not 1 (HMAC-SHA-256)";
    if (header.prf() != Wire.PRF_SHA_1) {
      throw new MikeySakkeException(Defect.UNSUPPORTED, fault);
    } else if (!quirks.acceptPrfZero()) {
      throw Quirk.PRF_ZERO.wasNeeded(Defect.UNSUPPORTED, fault);
    }
    return Set.of(Quirk.PRF_ZERO);
  }

  /** Has the key decapsulated as a user of a KMS, and opens the message with it. */
  public <E extends Exception> OpenedMessage open(
      String responderUri, KmsDomain kms, Quirks quirks, Decapsulator<E> holder)
      throws E, MikeySakkeException {
    Attempts attempts = new Attempts(Defect.BAD_ENCAPSULATION);
    List<KmsUser> candidates = asResponder(responderUri, kms, quirks);
    // The strict reading goes first, to learn whether a message really needs the lenient one.
    for (LeadingZeros zeros : readingsOfSakkeData(quirks)) {
      for (KmsUser user : candidates) {
        try (Secret key = holder.decapsulate(user, sakkeData(), zeros)) {
          Set<Quirk> needed = skewOf(user);
          if (zeros == LeadingZeros.MAY_BE_STRIPPED) {
            requireStrippedZeros(quirks);
            needed.add(Quirk.STRIPPED_ZEROS);
          }
          return open(key, responderUri, quirks).alsoNeeding(needed);
        } catch (MikeySakkeException e) {
          attempts.failed(e);
        }
      }
    }
    throw attempts.firstFailureOr("the message is for another responder, KMS or key period");
  }

  private List<LeadingZeros> readingsOfSakkeData(Quirks quirks) throws MikeySakkeException {
    if (!hasShortSakkeData()) {
      return List.of(LeadingZeros.KEPT, LeadingZeros.MAY_BE_STRIPPED);
    }
    requireStrippedZeros(quirks);
    return List.of(LeadingZeros.MAY_BE_STRIPPED);
  }

  private static void requireStrippedZeros(Quirks quirks) throws MikeySakkeException {
    if (!quirks.acceptStrippedZeros()) {
      throw Quirk.STRIPPED_ZEROS.wasNeeded(
          Defect.UNSUPPORTED, "the sender dropped a leading zero when it made the SAKKE data");
    }
  }

  /**
   * Recovers the key's ID and opens its parameters.
   *
   * @param key what {@link #sakkeData} or {@link #sakkeToSelf} decapsulates to
   * @param responderUri salts the ID of a GMK. With the wrong one that ID is wrong, undetectably
   */
  public OpenedMessage open(Secret key, String responderUri, Quirks quirks)
      throws MikeySakkeException {
    Set<Quirk> needed = EnumSet.noneOf(Quirk.class);
    needed.addAll(checkMediaProfile(quirks));
    Optional<KeyParameters> parameters = Optional.empty();
    byte[] extension = payloads.keyParameters.optional().orElse(null);
    if (extension != null && KeyParameterCodec.isClear(extension)) {
      parameters = Optional.of(KeyParameterCodec.readClear(extension, csbId()));
      if (!quirks.acceptClearKeyParameters()) {
        throw Quirk.CLEAR_KEY_PARAMETERS.wasNeeded(
            Defect.UNSUPPORTED, "the key parameters are in clear text");
      }
      needed.add(Quirk.CLEAR_KEY_PARAMETERS);
    } else if (extension != null) {
      parameters = Optional.of(KeyParameterCodec.open(extension, key, csbId()));
    }
    KeyId id = keyType() == KeyType.GMK ? KeyDerivation.gmkId(key, csbId(), responderUri) : csbId();
    return new OpenedMessage(new TransportedKey(key, id, rand), parameters, needed);
  }

  private Set<Quirk> skewOf(KmsUser user) {
    return user.periodNumber() == user.kms().period().numberAt(time)
        ? EnumSet.noneOf(Quirk.class)
        : EnumSet.of(Quirk.PERIOD_SKEW);
  }

  private int signatureOffset() {
    return octets.length - Wire.SIGNATURE_OCTETS;
  }
}
