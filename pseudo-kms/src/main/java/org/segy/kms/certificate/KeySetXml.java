package org.segy.kms.certificate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.segy.kms.text.Text;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.mikey.KeySet;

/**
 * Reads the key sets of a KmsKeyProv response (TS 33.180 D.3.3). The keys pass through the XML
 * parser's strings, which cannot be erased, so this is for tools and not for the key holder.
 */
public final class KeySetXml {
  private static final int SSK_OCTETS = 32;

  private KeySetXml() {}

  /**
   * Reads every key set that is not revoked, and validates it against its KMS. The validation also
   * shows which form of UID that KMS uses.
   *
   * @return at least one key set; the caller closes them
   */
  public static List<KeySet> read(byte[] xml, List<KmsDomain> known) throws MikeySakkeException {
    List<KeySet> keySets = new ArrayList<>();
    try {
      for (Fields fields : Fields.findAll(xml, "KmsKeySet")) {
        if (!fields.flag("Revoked")) {
          keySets.add(read(fields, known));
        }
      }
    } catch (MikeySakkeException e) {
      keySets.forEach(KeySet::close);
      throw e;
    }
    if (keySets.isEmpty()) {
      throw new MikeySakkeException(Defect.BAD_KEY, "every key set is revoked");
    }
    return List.copyOf(keySets);
  }

  private static KeySet read(Fields fields, List<KmsDomain> known) throws MikeySakkeException {
    String kmsUri = fields.uri("KmsUri");
    String uri = fields.uri("UserUri");
    long period = fields.number("KeyPeriodNo", 0, Long.MAX_VALUE);
    String subject = "the keys of " + Text.quote(uri) + " for key period " + period;
    MikeySakkeException failure =
        new MikeySakkeException(
            Defect.BAD_KEY, "no certificate was given for their KMS, " + Text.quote(kmsUri));
    try (Secret rsk = key(fields, "UserDecryptKey", Secret::takeFrom);
        Secret ssk = key(fields, "UserSigningKeySSK", KeySetXml::unsigned)) {
      byte[] pvt = key(fields, "UserPubTokenPVT", octets -> octets);
      // A KMS that has changed its master keys has two certificates under one URI.
      for (KmsDomain kms : known.stream().filter(kms -> kms.uri().equals(kmsUri)).toList()) {
        try {
          return KeySet.decode(new KmsUser(uri, kms, period), rsk, ssk, pvt);
        } catch (MikeySakkeException e) {
          failure = e;
        }
      }
    }
    throw new MikeySakkeException(failure.defect(), subject + ": " + failure.getMessage());
  }

  private static <T> T key(Fields fields, String name, Fields.Decoder<byte[], T> decoder)
      throws MikeySakkeException {
    if (Xml.child(fields.element(), name).filter(key -> !Xml.children(key).isEmpty()).isPresent()) {
      throw new MikeySakkeException(
          Defect.UNSUPPORTED, "<" + name + "> is wrapped under a transport key; only hex is read");
    }
    return fields.hex(name, decoder);
  }

  /** The SSK is an integer, which a KMS may write with a sign octet. */
  private static Secret unsigned(byte[] integer) {
    int sign = integer.length == SSK_OCTETS + 1 && integer[0] == 0 ? 1 : 0;
    Secret ssk = Secret.takeFrom(Arrays.copyOfRange(integer, sign, integer.length));
    Arrays.fill(integer, (byte) 0);
    return ssk;
  }
}
