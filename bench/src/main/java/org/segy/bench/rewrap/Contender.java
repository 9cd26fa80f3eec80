package org.segy.bench.rewrap;

import org.segy.bench.Cpu;

/** One implementation of the four steps of a re-wrap, from and to the users of one agency. */
interface Contender {
  /** Whose key opens each message. */
  enum Opener {
    /** The same identity every time, as when a group server keys the gateway. */
    REGULAR,
    /** Another identity every time, as in private calls. wolfSSL is given its key beforehand. */
    OCCASIONAL,
    /** Another identity every time, whose keys have yet to be issued. So has the signer's. */
    UNSEEN
  }

  /** SAKKE data, and the key in it. */
  final class Wrapped {
    final byte[] data;
    final byte[] key;

    Wrapped(byte[] data, byte[] key) {
      this.data = data;
      this.key = key;
    }
  }

  /** Makes the next message and gets ready to open it. This is not timed. */
  Wrapped prepare() throws Exception;

  /** Throws unless the agency's signer made the signature. */
  void verify(byte[] message, byte[] signature) throws Exception;

  byte[] decapsulate(byte[] data) throws Exception;

  byte[] encapsulate(byte[] recipient, byte[] key);

  byte[] sign(byte[] message) throws Exception;

  default long cpuNanos() {
    return Cpu.ofAllThreads();
  }
}
