package org.segy.mikeysakke.math;

import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.bouncycastle.util.BigIntegers;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.testing.Outside;

/** What the tests of the arithmetic, SAKKE and ECCSI share. */
public final class Octets {
  private Octets() {}

  public static JsonNode rfc(String section) {
    return Outside.json("vectors/rfc6507-6509.json").required(section);
  }

  /** Each has a {@code kms}, its {@code users} and their {@code messages}. */
  public static List<JsonNode> keySets() {
    List<JsonNode> sets = new ArrayList<>();
    sets.add(Outside.json("vectors/interop-generated.json"));
    Outside.json("vectors/streamwide-published.json").required("sets").forEach(sets::add);
    return sets;
  }

  public static byte[] octets(JsonNode node, String name) {
    return HexFormat.of().parseHex(node.required(name).asText());
  }

  public static byte[] octets(Secret secret) {
    return secret.expose(byte[]::clone);
  }

  public static byte[] octets(BigInteger integer, int length) {
    return BigIntegers.asUnsignedByteArray(length, integer);
  }

  public static byte[] octets(Random random, int length) {
    byte[] octets = new byte[length];
    random.nextBytes(octets);
    return octets;
  }

  public static Secret secret(JsonNode node, String name) {
    return Secret.copyOf(octets(node, name));
  }

  public static Secret secret(BigInteger integer, int length) {
    return Secret.copyOf(octets(integer, length));
  }

  public static Secret secret(Random random, int length) {
    return Secret.copyOf(octets(random, length));
  }

  /** As long as a UID in one of its three forms, and often with a leading zero. */
  public static byte[] identity(Random random) {
    byte[] identity = octets(random, new int[] {32, 32, 44, 64}[random.nextInt(4)]);
    if (random.nextInt(8) == 0) {
      identity[0] = 0;
    }
    return identity;
  }

  public static byte[] flipped(byte[] octets, int index) {
    byte[] copy = octets.clone();
    copy[index] ^= 1;
    return copy;
  }

  public static void assertRefused(Defect defect, ThrowingCallable call) {
    assertThatExceptionOfType(MikeySakkeException.class)
        .isThrownBy(call)
        .extracting(MikeySakkeException::defect)
        .isEqualTo(defect);
  }
}
