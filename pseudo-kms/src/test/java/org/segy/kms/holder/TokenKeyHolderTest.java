package org.segy.kms.holder;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.segy.kms.holder.Example.ALICE;
import static org.segy.kms.holder.Example.KMS;
import static org.segy.kms.holder.Example.RECORD;
import static org.segy.kms.holder.Example.frozen;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.generators.KDFCounterBytesGenerator;
import org.bouncycastle.crypto.macs.HMac;
import org.bouncycastle.crypto.params.KDFCounterParameters;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.segy.hsm.Token;
import org.segy.hsm.testing.TestToken;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.holder.KmsSettings.CacheBounds;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.sakke.LeadingZeros;

@ParameterizedClass
@EnumSource(TestToken.Kind.class)
class TokenKeyHolderTest {
  private static final byte[] MESSAGE = {1, 2, 3};
  private static final Secret VALUE = Secret.copyOf(frozen("record-value"));

  private static TestToken test;
  private static Token token;
  private static TokenKeyHolder holder;
  private static KmsDomain kms;

  @Parameter TestToken.Kind kind;

  @BeforeParameterizedClassInvocation
  static void open(TestToken.Kind kind) throws Exception {
    test = kind.create().withRoot(frozen("root"));
    token = test.open();
    holder = new TokenKeyHolder(token, KMS);
    kms = holder.certificate().domain();
  }

  @AfterParameterizedClassInvocation
  static void close() {
    holder.close();
    token.close();
    test.close();
  }

  @Test
  void derivesTheFrozenKeys() throws Exception {
    assertThat(kms.encryptionKey().encoded()).isEqualTo(frozen("z-point"));
    assertThat(kms.authenticationKey().encoded()).isEqualTo(frozen("kpak"));
    assertThat(holder.sign(ALICE, MESSAGE)).endsWith(frozen("pvt"));
  }

  @Test
  void derivesAsBouncyCastlesSp800108Does() throws Exception {
    Random random = new Random(800108);
    for (int i = 0; i < 20; i++) {
      String uri = "k\u00e4" + "m".repeat(random.nextInt(300)) + ".example";
      int generation = 1 + random.nextInt(Integer.MAX_VALUE);
      ByteBuffer input = ByteBuffer.allocate(512).put("segy/1\0".getBytes(UTF_8));
      input.putInt(12).put("sakke-master".getBytes(UTF_8));
      input.putInt(uri.getBytes(UTF_8).length).put(uri.getBytes(UTF_8));
      input.putInt(4).putInt(generation).putInt(160 * 8);
      var reference = new KDFCounterBytesGenerator(new HMac(new SHA256Digest()));
      byte[] fixedInput = Arrays.copyOf(input.array(), input.position());
      reference.init(new KDFCounterParameters(frozen("root"), fixedInput, 32));
      byte[] expected = new byte[160];
      reference.generateBytes(expected, 0, expected.length);

      KmsSettings settings = Example.kms(uri, generation, KMS.cache());
      Secret derived = new RootDerivation(token::hmac).sakkeMasterSeed(settings);
      assertThat(derived.sameAs(Secret.copyOf(expected))).isTrue();
    }
  }

  @Test
  void theCertificateSaysThatThisIsAGateway() throws Exception {
    byte[] xml = CertificateXml.write(holder.certificate(), CertificateXml.Role.EXTERNAL);
    assertThat(new String(xml, ISO_8859_1))
        .contains("Version=\"1.2.0\"", "IsSecurityGateway=\"true\"", ">radio.example<");
  }

  @Test
  void opensAndSignsAsEachFormOfAStandIn() throws Exception {
    for (UidForm form : UidForm.values()) {
      StandIn who = new StandIn(ALICE.uri(), 1, 7, form);
      byte[] identity = form.identity(kms.uid(who.uri(), 7));
      byte[] data = kms.encryptionKey().encapsulate(identity, VALUE);
      assertThat(holder.open(who, data, LeadingZeros.KEPT).sameAs(VALUE)).isTrue();
      kms.authenticationKey().verify(identity, MESSAGE, holder.sign(who, MESSAGE));
      StandIn later = new StandIn(who.uri(), 1, 8, form);
      assertDefect(Defect.BAD_ENCAPSULATION, () -> holder.open(later, data, LeadingZeros.KEPT));
    }
  }

  @Test
  void noTwoIdentitiesShareAValidationToken() throws Exception {
    List<StandIn> others =
        List.of(
            new StandIn("sip:bob@radio.example", 1, 1500, UidForm.RAW),
            new StandIn(ALICE.uri(), 1, 1501, UidForm.RAW),
            new StandIn(ALICE.uri(), 1, 1500, UidForm.HEX));
    for (StandIn other : others) {
      assertThat(Arrays.copyOfRange(holder.sign(other, MESSAGE), 64, 129))
          .isNotEqualTo(frozen("pvt"));
    }
  }

  @Test
  void aNewGenerationHasNewKeysAndOpensOldRecords() throws Exception {
    try (KeyHolder next = new TokenKeyHolder(token, Example.kms(Example.URI, 2, KMS.cache()))) {
      KmsDomain domain = next.certificate().domain();
      assertThat(domain.encryptionKey()).isNotEqualTo(kms.encryptionKey());
      assertThat(domain.authenticationKey()).isNotEqualTo(kms.authenticationKey());
      assertThat(next.unseal(RECORD, frozen("record")).sameAs(VALUE)).isTrue();
    }
  }

  @Test
  void sealsAnyLengthDifferentlyEachTime() throws Exception {
    Random random = new Random(1);
    for (int length : new int[] {0, 1, 16, 257, 5000}) {
      byte[] octets = new byte[length];
      random.nextBytes(octets);
      Secret value = Secret.copyOf(octets);
      byte[] sealed = holder.seal(RECORD, value);
      assertThat(sealed).hasSize(length + 49).isNotEqualTo(holder.seal(RECORD, value));
      assertThat(holder.unseal(RECORD, sealed).sameAs(value)).isTrue();
    }
  }

  @Test
  void refusesARecordThatIsChangedCutOrMisnamed() {
    byte[] record = frozen("record");
    for (int i = 0; i < record.length; i++) {
      byte[] changed = record.clone();
      changed[i] ^= 2;
      assertDefect(
          i == 0 ? Defect.UNSUPPORTED : Defect.BAD_TAG, () -> holder.unseal(RECORD, changed));
      byte[] cut = Arrays.copyOf(record, i);
      assertDefect(i < 49 ? Defect.TRUNCATED : Defect.BAD_TAG, () -> holder.unseal(RECORD, cut));
    }
    for (RecordContext other :
        List.of(
            new RecordContext("pck", RECORD.name()),
            new RecordContext("gmk", "sip:other@police.example"),
            new RecordContext("gmks", RECORD.name().substring(1)))) {
      assertDefect(Defect.BAD_TAG, () -> holder.unseal(other, record));
    }
  }

  @Test
  void manyThreadsSignCorrectlyWhileATinyCacheEvictsTheirKeys() throws Exception {
    CacheBounds tiny = new CacheBounds(2, Duration.ofHours(1));
    try (TokenKeyHolder small = new TokenKeyHolder(token, Example.kms(Example.URI, 1, tiny))) {
      IntStream.range(0, 60).parallel().forEach(i -> signAndVerify(small, i % 5));
      assertThat(small.keysInMemory()).isLessThanOrEqualTo(4);
    }
  }

  private static void signAndVerify(KeyHolder signer, long period) {
    try {
      byte[] signature = signer.sign(new StandIn(ALICE.uri(), 1, period, UidForm.RAW), MESSAGE);
      kms.authenticationKey().verify(kms.uid(ALICE.uri(), period).octets(), MESSAGE, signature);
    } catch (Exception e) {
      throw new AssertionError(e);
    }
  }

  private static void assertDefect(Defect defect, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            MikeySakkeException.class, e -> assertThat(e.defect()).isEqualTo(defect));
  }
}
