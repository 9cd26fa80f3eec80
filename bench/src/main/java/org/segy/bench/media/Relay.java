package org.segy.bench.media;

import java.io.IOException;
import java.time.Duration;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.gateway.media.srtp.Suite;
import org.segy.mikeysakke.Secret;

/** A relay in a process of its own, which takes plain RTP on loopback and sends it on as SRTP. */
abstract class Relay implements AutoCloseable {
  static final Suite SUITE = Suite.AEAD_AES_128_GCM;

  /** Where to send one stream, and the key under which it comes out. */
  record Stream(int port, MasterKey key) {
    Stream(int port, byte[] keyAndSalt) {
      this(port, masterKey(keyAndSalt));
    }
  }

  final Process process;

  Relay(ProcessBuilder program) throws IOException {
    process = program.redirectError(ProcessBuilder.Redirect.INHERIT).start();
  }

  static MasterKey masterKey(byte[] keyAndSalt) {
    return MasterKey.of(SUITE, Secret.copyOf(keyAndSalt), new byte[0]);
  }

  abstract Stream connect(int talkerPort, int listenerPort) throws IOException;

  /** Of the whole process: kernel time, and any compiler and garbage collector, included. */
  Duration cpu() {
    return process.info().totalCpuDuration().orElseThrow();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
