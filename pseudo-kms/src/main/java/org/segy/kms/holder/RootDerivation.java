package org.segy.kms.holder;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bouncycastle.util.Arrays.concatenate;
import static org.bouncycastle.util.Pack.intToBigEndian;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.Token;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.sakke.SakkeMasterKey;

/**
 * Everything that is derived from the root: SP 800-108 counter mode, with the token's HMAC-SHA-256
 * as the PRF. Partners' certificates and all stored records depend on each octet of it; see
 * docs/key-custody.md.
 */
final class RootDerivation {
  private static final byte[] LABEL = "segy/1".getBytes(US_ASCII);
  private static final byte[] SEPARATOR = {0};
  private static final int RECORD_KEY_OCTETS = 32;

  private final Token token;

  RootDerivation(Token token) {
    this.token = token;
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
    return derive(RECORD_KEY_OCTETS, context);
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
    return Secret.takeFrom(token.hmac(blocks));
  }
}
