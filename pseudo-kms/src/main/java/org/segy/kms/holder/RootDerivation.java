package org.segy.kms.holder;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bouncycastle.util.Arrays.concatenate;
import static org.bouncycastle.util.Pack.intToBigEndian;
import static org.bouncycastle.util.Pack.longToBigEndian;

import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.Token;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.sakke.SakkeMasterKey;

/**
 * Everything that is derived from the root: SP 800-108 counter mode, with the token's HMAC-SHA-256
 * as the PRF. Partners' certificates and all stored records depend on each octet of it; see
 * docs/key-custody.md.
 */
final class RootDerivation {
  private static final byte[] LABEL = "segy/1".getBytes(US_ASCII);
  private static final byte[] SEPARATOR = {0};
  private static final int KEY_OCTETS = 32;

  private final Prf prf;

  /** HMAC-SHA-256 under the root of each message, end to end. */
  interface Prf {
    byte[] hmac(List<byte[]> messages) throws HsmUnavailableException;
  }

  RootDerivation(Prf prf) {
    this.prf = prf;
  }

  Secret sakkeMasterSeed(KmsSettings kms) throws HsmUnavailableException {
    return derive(SakkeMasterKey.SEED_OCTETS, kmsContext("sakke-master", kms));
  }

  Secret eccsiMasterSeed(KmsSettings kms) throws HsmUnavailableException {
    return derive(EccsiMasterKey.SEED_OCTETS, kmsContext("eccsi-master", kms));
  }

  /** Two SSKs with one v would reveal KSAK, so v depends on all that the hash HS depends on. */
  Secret eccsiIdentitySeed(KmsSettings kms, byte[] identity) throws HsmUnavailableException {
    byte[] context = concatenate(kmsContext("eccsi-identity", kms), fields(identity));
    return derive(EccsiMasterKey.SEED_OCTETS, context);
  }

  /** Leaves out the KMS, so that records outlive a new generation or a new URI. */
  Secret recordKey(RecordContext record, byte[] header) throws HsmUnavailableException {
    byte[] context = fields(utf8("record"), utf8(record.kind()), utf8(record.name()), header);
    return derive(KEY_OCTETS, context);
  }

  /** A client's TrK or InK, which its ID tells apart. */
  Secret clientKey(String kmsUri, String client, KeyId id) throws HsmUnavailableException {
    return derive(KEY_OCTETS, fields(utf8("client-key"), utf8(kmsUri), utf8(client), id.octets()));
  }

  String auditTag(String node, long serial, long number, String link, Instant time)
      throws HsmUnavailableException {
    return publish(
        fields(
            utf8("audit-seal"),
            utf8(node),
            longToBigEndian(serial),
            longToBigEndian(number),
            utf8(link),
            longToBigEndian(time.toEpochMilli())));
  }

  String rootId() throws HsmUnavailableException {
    return publish(fields(utf8("root-id")));
  }

  /** A value that is no key, in hex. */
  private String publish(byte[] context) throws HsmUnavailableException {
    try (Secret value = derive(Token.HMAC_OCTETS, context)) {
      return value.expose(HexFormat.of()::formatHex);
    }
  }

  private static byte[] kmsContext(String purpose, KmsSettings kms) {
    return fields(utf8(purpose), utf8(kms.uri()), intToBigEndian(kms.generation()));
  }

  /** Each field follows its length, so that no two lists of fields give the same octets. */
  private static byte[] fields(byte[]... fields) {
    return concatenate(
        Stream.of(fields)
            .map(field -> concatenate(intToBigEndian(field.length), field))
            .toArray(byte[][]::new));
  }

  private static byte[] utf8(String text) {
    return text.getBytes(UTF_8);
  }

  /** Every length in use is a whole number of blocks. */
  private Secret derive(int octets, byte[] context) throws HsmUnavailableException {
    byte[] fixedInput = concatenate(LABEL, SEPARATOR, context, intToBigEndian(octets * Byte.SIZE));
    List<byte[]> blocks =
        IntStream.rangeClosed(1, octets / Token.HMAC_OCTETS)
            .mapToObj(counter -> concatenate(intToBigEndian(counter), fixedInput))
            .toList();
    return Secret.takeFrom(prf.hmac(blocks));
  }
}
