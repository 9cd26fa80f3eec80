package org.segy.kms.selftest;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.eccsi.EccsiPublicKey;
import org.segy.mikeysakke.eccsi.EccsiSigningKey;
import org.segy.mikeysakke.keys.KeyDerivation;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.sakke.LeadingZeros;
import org.segy.mikeysakke.sakke.SakkeMasterKey;
import org.segy.mikeysakke.sakke.SakkePublicKey;
import org.segy.mikeysakke.sakke.SakkeReceiverKey;

/** Known-answer tests of SAKKE, ECCSI and the key derivations. Every key in them is public. */
public final class KnownAnswers {
  private final Properties values;

  private interface Trial {
    boolean passes() throws MikeySakkeException;
  }

  KnownAnswers(Properties values) {
    this.values = values;
  }

  /** The names of the algorithms that give a wrong answer on this machine. */
  public static List<String> failures() {
    return new KnownAnswers(load()).run();
  }

  static Properties load() {
    try (InputStream in = KnownAnswers.class.getResourceAsStream("known-answers.properties")) {
      Properties values = new Properties();
      values.load(new InputStreamReader(Objects.requireNonNull(in), US_ASCII));
      return values;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  List<String> run() {
    List<String> failures = new ArrayList<>();
    attempt("SAKKE", this::sakke, failures);
    attempt("ECCSI", this::eccsi, failures);
    attempt("KDF", this::derivations, failures);
    return failures;
  }

  private static void attempt(String name, Trial trial, List<String> failures) {
    try {
      if (!trial.passes()) {
        failures.add(name);
      }
    } catch (MikeySakkeException | IllegalArgumentException e) {
      failures.add(name);
    }
  }

  private boolean sakke() throws MikeySakkeException {
    byte[] identity = octets("sakke.identity");
    try (SakkeMasterKey z = SakkeMasterKey.decode(secret("sakke.z"))) {
      SakkePublicKey kms = z.publicKey();
      try (SakkeReceiverKey rsk = z.issue(identity, kms)) {
        return is("sakke.public-key", kms.encoded())
            && is("sakke.rsk", rsk.encoded())
            && is("sakke.data", kms.encapsulate(identity, secret("sakke.ssv")))
            && is("sakke.ssv", rsk.decapsulate(octets("sakke.data"), LeadingZeros.KEPT))
            && is("sakke.ssv", z.decapsulate(identity, octets("sakke.data"), LeadingZeros.KEPT));
      }
    }
  }

  /**
   * A signature is random, so ours is checked by the verifier that has just passed its own test.
   */
  private boolean eccsi() throws MikeySakkeException {
    byte[] identity = octets("eccsi.identity");
    byte[] message = octets("eccsi.message");
    try (EccsiMasterKey ksak = EccsiMasterKey.decode(secret("eccsi.ksak"))) {
      EccsiPublicKey kms = ksak.publicKey();
      try (EccsiSigningKey ssk =
          EccsiSigningKey.decode(secret("eccsi.ssk"), octets("eccsi.pvt"), identity, kms)) {
        byte[] published = octets("eccsi.signature");
        return is("eccsi.kpak", kms.encoded())
            && verifies(kms, identity, message, published)
            && !verifies(kms, identity, Arrays.copyOf(message, message.length + 1), published)
            && verifies(kms, identity, message, ssk.sign(message, new SecureRandom()));
      }
    }
  }

  private static boolean verifies(
      EccsiPublicKey kms, byte[] identity, byte[] message, byte[] signature) {
    try {
      kms.verify(identity, message, signature);
      return true;
    } catch (MikeySakkeException e) {
      return false;
    }
  }

  private boolean derivations() {
    KeyId id = new KeyId(ByteBuffer.wrap(octets("kdf.key-id")).getInt());
    try (TransportedKey key = new TransportedKey(secret("kdf.key"), id, octets("kdf.rand"))) {
      return is("kdf.master-key", KeyDerivation.srtpMasterKey(key, 0, id))
          && is("kdf.master-salt", KeyDerivation.srtpMasterSalt(key, 0, id))
          && is("kdf.dpck", KeyDerivation.dpck(key.key(), id));
    }
  }

  private boolean is(String name, byte[] actual) {
    return Arrays.equals(octets(name), actual);
  }

  private boolean is(String name, Secret actual) {
    return secret(name).sameAs(actual);
  }

  private Secret secret(String name) {
    return Secret.takeFrom(octets(name));
  }

  private byte[] octets(String name) {
    return HexFormat.of().parseHex(values.getProperty(name));
  }
}
