package org.segy.bench.media;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import org.segy.gateway.media.Bridge;
import org.segy.gateway.media.LegDescription;
import org.segy.gateway.media.MediaRelay;
import org.segy.gateway.media.MediaSettings;
import org.segy.gateway.media.SpeechProtection;
import org.segy.gateway.policy.RefusedException;

/** Our relay, with its metrics on, in a second JVM that sets up a call for each line it reads. */
final class SegyRelay extends Relay {
  static final MediaSettings SETTINGS = MediaSettings.of(20_000, 24_999);

  SegyRelay() throws IOException {
    super(
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx512m",
            "-cp",
            System.getProperty("java.class.path"),
            SegyRelay.class.getName()));
  }

  @Override
  Stream connect(int talkerPort, int listenerPort) throws IOException {
    process.outputWriter(UTF_8).append(talkerPort + "\n" + listenerPort + "\n").flush();
    for (String line; (line = process.inputReader(UTF_8).readLine()) != null; ) {
      if (line.matches("\\d+")) {
        return new Stream(Integer.parseInt(line), key(listenerPort));
      }
    }
    throw new IOException("segy's relay stopped");
  }

  public static void main(String[] arguments) throws IOException, RefusedException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    AtomicLong indexes = new AtomicLong();
    try (MediaRelay relay =
        new MediaRelay(
            SETTINGS,
            (counter, count) -> indexes.getAndAdd(count),
            new PrometheusMeterRegistry(PrometheusConfig.DEFAULT))) {
      for (String line; (line = in.readLine()) != null; ) {
        var talker = new InetSocketAddress(loopback, Integer.parseInt(line));
        var listener = new InetSocketAddress(loopback, Integer.parseInt(in.readLine()));
        var sdes = new SpeechProtection.Sdes(masterKey(key(listener.getPort())), masterKey(key(0)));
        Bridge bridge = relay.open(loopback, loopback);
        bridge.a().describe(new LegDescription(talker, SpeechProtection.NONE));
        bridge.b().describe(new LegDescription(listener, sdes));
        System.out.println(bridge.a().rtpPort());
      }
    }
  }

  /** A key that both processes can work out. */
  private static byte[] key(int seed) {
    byte[] keyAndSalt = new byte[SUITE.keyAndSaltOctets()];
    new Random(seed).nextBytes(keyAndSalt);
    return keyAndSalt;
  }
}
