package org.segy.bench.rewrap;

import static org.segy.bench.rewrap.Contender.Opener.OCCASIONAL;
import static org.segy.bench.rewrap.Contender.Opener.REGULAR;
import static org.segy.bench.rewrap.Contender.Opener.UNSEEN;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.segy.bench.Cpu;
import org.segy.bench.Samples;
import org.segy.hsm.Token;
import org.segy.hsm.testing.TestToken;
import org.segy.kms.holder.KeyHolder;
import org.segy.kms.holder.KmsSettings;
import org.segy.kms.holder.TokenKeyHolder;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyPeriod;

/** {@code bench/run rewrap}. The contenders take turns, so that all see the same load. */
public final class RewrapBenchmark {
  private static final int WARM_UP_ROUNDS = 30;
  private static final int ROUNDS = 60;
  private static final int ROUNDS_PER_BOUNCY_CASTLE = 15;
  private static final int MEMBERS = 16;

  private static final KmsSettings PSEUDO_KMS =
      new KmsSettings(
          "segy.bench.example",
          new KeyPeriod(2_592_000, 0),
          KmsSettings.FIRST_GENERATION,
          Optional.empty(),
          Optional.empty(),
          List.of(),
          KmsSettings.DEFAULT_CACHE);

  private final Agency agency = new Agency();

  private RewrapBenchmark() {}

  public static void main(String[] arguments) throws Exception {
    try (TestToken softHsm = TestToken.softHsm().withRoot();
        Token token = softHsm.open();
        KeyHolder holder = new TokenKeyHolder(token, PSEUDO_KMS)) {
      new RewrapBenchmark().run(holder);
    }
  }

  private void run(KeyHolder holder) throws Exception {
    try (WolfSslContender wolfWithOne = new WolfSslContender(agency, REGULAR);
        WolfSslContender wolfWithMany = new WolfSslContender(agency, OCCASIONAL)) {
      Trial regular = trial("segy, regular opener", new SegyContender(agency, holder, REGULAR));
      Trial occasional =
          trial("segy, occasional opener", new SegyContender(agency, holder, OCCASIONAL));
      Trial unseen = trial("segy, unseen, HSM included", new SegyContender(agency, holder, UNSEEN));
      Trial wolfRegular = trial("wolfSSL, regular opener", wolfWithOne);
      Trial wolfOccasional = trial("wolfSSL, occasional opener", wolfWithMany);
      Trial bouncyCastle = trial("Bouncy Castle", new BouncyCastleContender(agency));

      List<Trial> trials = List.of(regular, wolfRegular, occasional, unseen, wolfOccasional);
      takeTurns(trials, bouncyCastle, WARM_UP_ROUNDS);
      takeTurns(trials, bouncyCastle, ROUNDS);
      Trial.printHeading();
      trials.forEach(Trial::print);
      bouncyCastle.print();

      System.out.println();
      fanOut();
      printRatio("occasional opener", occasional.totalMillis(), wolfOccasional.totalMillis());
      printRatio("unseen identity", unseen.totalMillis(), wolfOccasional.totalMillis());
      printRatio("regular opener", regular.totalMillis(), wolfRegular.totalMillis());
      System.out.printf(
          Locale.ROOT, "ratio %.3f%n", regular.totalMillis() / wolfRegular.totalMillis());
    }
  }

  private Trial trial(String name, Contender contender) {
    return new Trial(name, contender, agency);
  }

  private static void takeTurns(List<Trial> trials, Trial slow, int rounds) throws Exception {
    trials.forEach(Trial::forget);
    slow.forget();
    for (int round = 0; round < rounds; round++) {
      for (Trial trial : trials) {
        trial.run();
      }
      if (round % ROUNDS_PER_BOUNCY_CASTLE == 0) {
        slow.run();
      }
    }
  }

  private void fanOut() throws Exception {
    Samples ours = new Samples();
    try (WolfSslFanOut wolf = new WolfSslFanOut();
        Secret key = Secret.takeFrom(Agency.newKey())) {
      for (int round = 0; round < ROUNDS; round++) {
        List<byte[]> members = Stream.generate(Agency::newIdentity).limit(MEMBERS).toList();
        byte[] message = Agency.newMessage();
        long start = Cpu.ofThisThread();
        for (byte[] data : agency.encryptionKey.encapsulateAll(members, key)) {
          System.arraycopy(data, 0, message, 0, data.length);
          agency.signingKey.sign(message, Agency.RANDOM);
        }
        ours.add((Cpu.ofThisThread() - start) / MEMBERS);
        wolf.sample();
      }
      printRatio("fan-out member", ours.medianMillis(), wolf.millisPerMember());
    }
  }

  private static void printRatio(String name, double ours, double wolfSsl) {
    System.out.printf(
        Locale.ROOT, "%-18s %6.2f ms / %5.2f ms = %.3f%n", name, ours, wolfSsl, ours / wolfSsl);
  }
}
