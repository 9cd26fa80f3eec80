package org.segy.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.stream.Stream;
import org.segy.gateway.policy.RefusedException;

/** A parser, and what must hold of whatever it accepts. */
public interface Target<T> {
  /** Inputs that the parser accepts. */
  List<byte[]> seeds() throws Exception;

  /** The one exception by which the parser may refuse an input. */
  default Class<? extends Exception> refusal() {
    return RefusedException.class;
  }

  T parse(byte[] input) throws Exception;

  /** Anything that this throws is a finding, a refusal included. */
  void check(T parsed) throws Exception;

  static void require(boolean condition, String property) {
    if (!condition) {
      throw new AssertionError("it does not hold that " + property);
    }
  }

  static List<byte[]> texts(String... seeds) {
    return Stream.of(seeds).map(seed -> seed.getBytes(UTF_8)).toList();
  }
}
