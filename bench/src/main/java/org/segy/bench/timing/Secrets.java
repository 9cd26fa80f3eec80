package org.segy.bench.timing;

import java.util.Random;
import org.segy.mikeysakke.Secret;

/** Secrets of one class: random, or fixed at zero, where shortcuts are likeliest to show. */
record Secrets(Random random, boolean fixed) {
  byte[] octets(int length) {
    byte[] octets = new byte[length];
    random.nextBytes(octets);
    int kept = fixed ? 0 : -1;
    for (int i = 0; i < length; i++) {
      octets[i] &= (byte) kept;
    }
    return octets;
  }

  Secret secret(int length) {
    return Secret.takeFrom(octets(length));
  }
}
