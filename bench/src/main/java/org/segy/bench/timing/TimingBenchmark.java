package org.segy.bench.timing;

import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.segy.bench.timing.Experiment.Operation;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.eccsi.EccsiPublicKey;
import org.segy.mikeysakke.eccsi.EccsiSigningKey;
import org.segy.mikeysakke.math.Field;
import org.segy.mikeysakke.math.Modulus;
import org.segy.mikeysakke.sakke.LeadingZeros;
import org.segy.mikeysakke.sakke.SakkeMasterKey;
import org.segy.mikeysakke.sakke.SakkePublicKey;
import org.segy.mikeysakke.sakke.SakkeReceiverKey;

/**
 * {@code bench/run timing [SCALE]}, where the scale multiplies the number of measurements. It fails
 * if an operation leaks, or if a control does not.
 */
public final class TimingBenchmark {
  /** Chance alone takes one t-test this far about once in 150,000 runs. */
  private static final double THRESHOLD = 4.5;

  private static final byte[] IDENTITY = new byte[32];

  private final SecureRandom noise = new SecureRandom();
  private final Random random = new Random();
  private final Modulus prime = new Modulus(BigInteger.probablePrime(1024, random));
  private final SakkeMasterKey master = sakkeMaster(new Secrets(random, false));
  private final SakkePublicKey kms = master.publicKey();
  private final SakkeReceiverKey regular = master.issue(IDENTITY, kms);

  /** One R for all keys. It is public, and the test of its order is not constant time. */
  private final byte[] foreignData = kms.encapsulate(new byte[] {1}, Secret.random(16, noise));

  private TimingBenchmark() {}

  public static void main(String[] arguments) throws Exception {
    int scale = Integer.parseInt(arguments[0]);
    System.exit(new TimingBenchmark().run(scale) ? 0 : 1);
  }

  private boolean run(int scale) throws Exception {
    System.out.printf("%-44s%13s%12s%8s%n", "", "measurements", "median us", "|t|");
    double worst = 0;
    for (Experiment operation : operations(scale)) {
      worst = Math.max(worst, report(operation));
    }
    double weakest = Double.POSITIVE_INFINITY;
    for (Experiment control : controls(scale)) {
      weakest = Math.min(weakest, report(control));
    }
    boolean passed = worst < THRESHOLD && weakest > THRESHOLD;
    String verdict =
        worst >= THRESHOLD ? "LEAK" : passed ? "no leak found" : "TOO NOISY: a control was missed";
    System.out.printf(
        Locale.ROOT, "%n%s (threshold %.1f)%nmax-t %.2f%n", verdict, THRESHOLD, worst);
    return passed;
  }

  private double report(Experiment experiment) throws Exception {
    Experiment.Result result = experiment.run(random);
    System.out.printf(
        Locale.ROOT,
        "%-44s%13d%12.1f%8.2f%n",
        experiment.name(),
        experiment.measurements(),
        result.medianMicros(),
        result.t());
    return result.t();
  }

  private List<Experiment> operations(int scale) {
    return List.of(
        new Experiment("field: 16 products", 40_000 * scale, secrets -> products(secrets, false)),
        new Experiment("field: inversion", 20_000 * scale, this::inversion),
        new Experiment("ECCSI master key and issue (KSAK, v)", 3000 * scale, this::eccsiIssue),
        new Experiment("ECCSI validate (SSK)", 2000 * scale, this::eccsiValidate),
        new Experiment("ECCSI sign (SSK, j)", 3000 * scale, this::sign),
        new Experiment("SAKKE master key and issue (z)", 1000 * scale, this::sakkeIssue),
        new Experiment("SAKKE encapsulate (SSV, r)", 1500 * scale, s -> encapsulate(s, false)),
        new Experiment("SAKKE validate (RSK)", 300 * scale, this::sakkeValidate),
        new Experiment("SAKKE decapsulate (RSK, w)", 300 * scale, this::decapsulate),
        new Experiment("SAKKE decapsulate with a table (SSV, r)", 600 * scale, this::unmask),
        new Experiment("SAKKE decapsulate as the KMS (z, w)", 600 * scale, this::decapsulateAsKms));
  }

  private List<Experiment> controls(int scale) {
    return List.of(
        new Experiment(
            "control: 17 products if a bit is set", 40_000 * scale, s -> products(s, true)),
        new Experiment(
            "control: encapsulate, then modPow by SSV", 1500 * scale, s -> encapsulate(s, true)));
  }

  private Operation products(Secrets secrets, boolean leaky) {
    Field f = new Field(prime);
    byte[] octets = secrets.octets(prime.octets());
    long[] x = f.decode(octets);
    int count = 16 + (leaky ? octets[0] & 1 : 0);
    return () -> {
      for (int i = 0; i < count; i++) {
        f.square(x, x);
      }
      return x;
    };
  }

  private Operation inversion(Secrets secrets) {
    Field f = new Field(prime);
    long[] x = f.decode(secrets.octets(prime.octets()));
    return () -> {
      f.invert(x, x);
      return x;
    };
  }

  private Operation eccsiIssue(Secrets secrets) {
    Secret seed = secrets.secret(EccsiMasterKey.SEED_OCTETS);
    Secret v = secrets.secret(EccsiMasterKey.SEED_OCTETS);
    EccsiPublicKey own = EccsiMasterKey.fromSeed(seed).publicKey();
    return () -> EccsiMasterKey.fromSeed(seed).issue(IDENTITY, v, own);
  }

  /** Against one public key and PVT, whose arithmetic is not constant time, so it is refused. */
  private Operation eccsiValidate(Secrets secrets) {
    EccsiMasterKey ksak = eccsiMaster(new Secrets(random, true));
    EccsiPublicKey own = ksak.publicKey();
    Secret ssk = secrets.secret(32);
    return refused(() -> EccsiSigningKey.decode(ssk, own.encoded(), IDENTITY, own));
  }

  private Operation sign(Secrets secrets) {
    EccsiMasterKey ksak = eccsiMaster(secrets);
    EccsiSigningKey key =
        ksak.issue(IDENTITY, secrets.secret(EccsiMasterKey.SEED_OCTETS), ksak.publicKey());
    SecureRandom source = new Replay(secrets.octets(32));
    return () -> key.sign(IDENTITY, source);
  }

  private Operation sakkeIssue(Secrets secrets) {
    Secret seed = secrets.secret(SakkeMasterKey.SEED_OCTETS);
    SakkePublicKey own = SakkeMasterKey.fromSeed(seed).publicKey();
    return () -> SakkeMasterKey.fromSeed(seed).issue(IDENTITY, own);
  }

  private Operation encapsulate(Secrets secrets, boolean leaky) {
    Secret ssv = secrets.secret(16);
    return () -> {
      byte[] data = kms.encapsulate(IDENTITY, ssv);
      return leaky
          ? ssv.expose(key -> new BigInteger(1, data).modPow(new BigInteger(1, key), prime.value()))
          : data;
    };
  }

  private Operation sakkeValidate(Secrets secrets) {
    SakkeMasterKey z = sakkeMaster(secrets);
    SakkePublicKey own = z.publicKey();
    Secret rsk = z.issue(IDENTITY, own).encoded();
    return () -> SakkeReceiverKey.decode(rsk, IDENTITY, own);
  }

  private Operation decapsulate(Secrets secrets) {
    SakkeMasterKey z = sakkeMaster(secrets);
    SakkeReceiverKey key = z.issue(IDENTITY, z.publicKey());
    return refused(() -> key.decapsulate(foreignData, LeadingZeros.MAY_BE_STRIPPED));
  }

  private Operation decapsulateAsKms(Secrets secrets) {
    SakkeMasterKey z = sakkeMaster(secrets);
    return refused(() -> z.decapsulate(IDENTITY, foreignData, LeadingZeros.MAY_BE_STRIPPED));
  }

  /** H alone changes, and with it the SSV that is unmasked and tested. */
  private Operation unmask(Secrets secrets) {
    byte[] data = foreignData.clone();
    System.arraycopy(secrets.octets(16), 0, data, data.length - 16, 16);
    return refused(() -> regular.decapsulate(data, LeadingZeros.MAY_BE_STRIPPED));
  }

  /** A refusal of this kind comes last, after all the work on the secret. */
  private static Operation refused(Operation operation) {
    return () -> {
      try {
        operation.run();
      } catch (MikeySakkeException e) {
        return e;
      }
      throw new IllegalStateException("bad input was accepted");
    };
  }

  private static SakkeMasterKey sakkeMaster(Secrets secrets) {
    return SakkeMasterKey.fromSeed(secrets.secret(SakkeMasterKey.SEED_OCTETS));
  }

  private static EccsiMasterKey eccsiMaster(Secrets secrets) {
    return EccsiMasterKey.fromSeed(secrets.secret(EccsiMasterKey.SEED_OCTETS));
  }

  /** Gives the same octets every time, so that a fixed key signs with a fixed j. */
  private static final class Replay extends SecureRandom {
    private static final long serialVersionUID = 1L;

    private final byte[] octets;

    Replay(byte[] octets) {
      this.octets = octets;
    }

    @Override
    public void nextBytes(byte[] out) {
      System.arraycopy(octets, 0, out, 0, out.length);
    }
  }
}
