package org.segy.kms.shares;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.segy.kms.holder.ClearRoot;
import org.segy.kms.holder.KmsSettings;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyPeriod;

class SharesTest {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final KmsSettings KMS =
      new KmsSettings(
          "segy.agency.example",
          new KeyPeriod(2_592_000, 0),
          1,
          Optional.empty(),
          Optional.empty(),
          List.of(),
          KmsSettings.DEFAULT_CACHE);

  @Test
  void versionOneIsFrozen() throws Exception {
    List<Share> shares = List.of(read(frozen(5)), read(frozen(1)), read(frozen(4)));
    ClearRoot root = Shares.combine(shares);

    assertThat(root.value().<String, RuntimeException>expose(HexFormat.of()::formatHex))
        .isEqualTo("000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f");
    assertThat(root.certificate(KMS).fingerprint()).isEqualTo(shares.get(0).label().fingerprint());
    String heading = frozen(5).lines().findFirst().orElseThrow().substring(2);
    assertThat(new String(ShareText.write(shares.get(0), heading), UTF_8)).isEqualTo(frozen(5));
  }

  @Test
  void bouncyCastlesSharesLieOnAPolynomialOfFullDegree() {
    Random random = new Random(1979);
    for (int count = 2; count <= Shares.MAX_SHARES; count++) {
      for (int needed = 2; needed <= count; needed++) {
        byte[] secret = new byte[32];
        random.nextBytes(secret);
        List<Secret> shares = Shares.split(Secret.copyOf(secret), needed, count, RANDOM);
        List<Integer> order = new ArrayList<>(IntStream.rangeClosed(1, count).boxed().toList());
        Collections.shuffle(order, random);

        for (int given : List.of(needed, count)) {
          Map<Integer, Secret> some = pick(shares, order.subList(0, given));
          assertThat(interpolate(some)).isEqualTo(secret);
          assertThat(Shares.combine(some).sameAs(Secret.copyOf(secret))).isTrue();
        }
        assertThat(interpolate(pick(shares, order.subList(1, needed)))).isNotEqualTo(secret);
      }
    }
  }

  /** With fresh, uniform coefficients, two shares of three are uniform whatever the secret is. */
  @Test
  void oneShareTooFewSaysNothingOfTheSecret() {
    Set<Integer> pairs = new HashSet<>();
    for (int round = 0; round < 2048; round++) {
      List<Secret> shares = Shares.split(Secret.copyOf(new byte[32]), 3, 3, RANDOM);
      byte[] first = shares.get(0).expose(byte[]::clone);
      byte[] second = shares.get(1).expose(byte[]::clone);
      IntStream.range(0, 32).forEach(i -> pairs.add((first[i] & 0xff) << 8 | (second[i] & 0xff)));
    }
    // 65,536 draws from 65,536 pairs hit 41,427 on average, with a deviation of 80.
    assertThat(pairs.size()).isBetween(40_700, 42_200);
    assertThat(pairs.stream().map(pair -> pair >> 8).distinct()).hasSize(256);
  }

  @Test
  void aShareMayBeTypedLoosely() throws Exception {
    Share exact = read(frozen(4));
    String bare = frozen(4).replaceFirst("#.*\n", "");
    for (byte[] typed :
        List.of(
            bare.toUpperCase(Locale.ROOT).replace('0', 'O').replace("\n", " \r\n").getBytes(UTF_16),
            bare.replaceAll("\n +", "").replace(" ", "").replace('1', 'l').getBytes(UTF_8),
            ("\uFEFFShare of Ann\n\n" + bare.replaceAll("(?<=\\w) (?=\\w)", "-"))
                .getBytes(UTF_8))) {
      Share share = ShareText.read(typed);
      assertThat(share.label()).isEqualTo(exact.label());
      assertThat(share.value().sameAs(exact.value())).isTrue();
    }
  }

  @Test
  void aSlipIsCaughtAndLocated() throws Exception {
    String text = frozen(1);
    int secret = text.indexOf("secret:") + 13;
    for (int group = 0; group < 8; group++) {
      char[] typed = text.toCharArray();
      int at = secret + 5 * group + group % 4;
      typed[at] = typed[at] == '7' ? '8' : '7';
      assertThatThrownBy(() -> read(new String(typed)))
          .hasMessage("it has been mistyped, probably in group " + (group + 1) + " of \"secret\"");
    }
    assertThatThrownBy(() -> read(text.replace("needed:      3", "needed: 2")))
        .hasMessageEndingWith("in \"needed\"");
    assertThatThrownBy(() -> read(text.substring(0, secret) + text.substring(secret + 1)))
        .hasMessage("\"secret\" should be 64 hex digits, and has 63 characters");
    assertThatThrownBy(() -> read(text.replaceFirst("check:.*", "")))
        .hasMessage("\"check\" is missing");
    assertThatThrownBy(() -> read(text + frozen(4))).hasMessageContaining("a file of its own");
    assertThatThrownBy(() -> read(text.replace("segy-share:  1", "segy-share: 2")))
        .hasMessageContaining("reads only");
    assertThatThrownBy(() -> read("Dear custodian")).hasMessageContaining("not a share");
  }

  @Test
  void tooFewMixedRepeatedOrAlteredSharesAreNamedAsSuch() throws Exception {
    Share one = read(frozen(1));
    Share four = read(frozen(4));
    Share five = read(frozen(5));
    Share foreign =
        Shares.split(new ClearRoot(Secret.random(32, RANDOM)), KMS, 3, 5, RANDOM).get(1);
    Share altered = new Share(one.label(), 2, foreign.value());

    assertThatThrownBy(() -> Shares.combine(List.of(one, four)))
        .hasMessageContaining("needs 3, and only [1, 4]");
    assertThatThrownBy(() -> Shares.combine(List.of(one, four, foreign)))
        .hasMessageContaining("different ceremonies");
    assertThatThrownBy(() -> Shares.combine(List.of(one, four, four)))
        .hasMessage("share 4 was given twice");
    assertThatThrownBy(() -> Shares.combine(List.of(one, four, five, altered)))
        .hasMessageContaining("altered");
  }

  private static Map<Integer, Secret> pick(List<Secret> shares, List<Integer> numbers) {
    return numbers.stream().collect(Collectors.toMap(x -> x, x -> shares.get(x - 1)));
  }

  /** Lagrange's formula at zero, written apart from the library. */
  private static byte[] interpolate(Map<Integer, Secret> points) {
    byte[] secret = new byte[32];
    points.forEach(
        (x, share) -> {
          int weight = 1;
          for (int other : points.keySet()) {
            if (other != x) {
              int inverse = IntStream.range(1, 256).filter(y -> times(y, other ^ x) == 1).sum();
              weight = times(weight, times(other, inverse));
            }
          }
          byte[] y = share.expose(byte[]::clone);
          for (int i = 0; i < secret.length; i++) {
            secret[i] = (byte) (secret[i] ^ times(weight, y[i] & 0xff));
          }
        });
    return secret;
  }

  private static int times(int a, int b) {
    return b == 0 ? 0 : (b & 1) * a ^ times(a << 1 ^ (a >> 7) * 0x11b, b >> 1);
  }

  private static Share read(String text) throws MikeySakkeException {
    return ShareText.read(text.getBytes(UTF_8));
  }

  private static String frozen(int number) throws IOException {
    try (InputStream in =
        SharesTest.class.getResourceAsStream("version-1-share-" + number + ".txt")) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
