package org.segy.testing;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;

/**
 * The SAKKE and ECCSI of the installed wolfSSL, in a process of their own. For one thread.
 *
 * <p>It plays a KMS, a sender, a receiver, a signer and a verifier, each set up by one call and
 * kept until the next. A refusal is an {@link IllegalArgumentException}.
 */
public final class WolfSsl implements AutoCloseable {
  private static final String DRIVER = "wolfssl-driver.c";
  private static final HexFormat HEX = HexFormat.of();

  private final Process process;
  private final Writer requests;
  private final BufferedReader replies;
  private long cpuNanos;

  private WolfSsl(Process process) {
    this.process = process;
    requests = process.outputWriter(US_ASCII);
    replies = process.inputReader(US_ASCII);
  }

  /** Compiles and starts the driver, which needs a C compiler and libwolfssl-dev. */
  public static WolfSsl start() throws IOException {
    Path directory = Files.createTempDirectory("segy-wolfssl");
    Path source = directory.resolve(DRIVER);
    Path program = directory.resolve("driver");
    try (InputStream text = Objects.requireNonNull(WolfSsl.class.getResourceAsStream(DRIVER))) {
      Files.copy(text, source);
      Programs.compileC(source, program, "-lwolfssl");
      return new WolfSsl(
          new ProcessBuilder(program.toString())
              .redirectError(ProcessBuilder.Redirect.INHERIT)
              .start());
    } finally {
      for (Path path : List.of(source, program, directory)) {
        Files.deleteIfExists(path);
      }
    }
  }

  /** The CPU time that wolfSSL has spent on all calls so far, without the cost of reaching it. */
  public long cpuNanos() {
    return cpuNanos;
  }

  /** Becomes the SAKKE KMS with this 128-octet master secret, and returns Z. */
  public byte[] sakkeKms(byte[] z) {
    return call("sakke-kms", z).get(0);
  }

  public byte[] issueRsk(byte[] identity) {
    return call("sakke-issue", identity).get(0);
  }

  public void sendUnder(byte[] kmsPublicKey) {
    call("send-under", kmsPublicKey);
  }

  public byte[] encapsulate(byte[] identity, byte[] ssv) {
    return call("encapsulate", identity, ssv).get(0);
  }

  /** Also works out the identity's point, which decapsulations then reuse. */
  public void receiveAs(byte[] kmsPublicKey, byte[] identity, byte[] rsk) {
    call("receive-as", kmsPublicKey, identity, rsk);
  }

  public byte[] decapsulate(byte[] data) {
    return call("decapsulate", data).get(0);
  }

  /** Becomes a new ECCSI KMS, and returns KSAK and KPAK. */
  public List<byte[]> eccsiKms() {
    return call("eccsi-kms");
  }

  /** Returns the SSK and the PVT. */
  public List<byte[]> issueSigningKey(byte[] identity) {
    return call("eccsi-issue", identity);
  }

  /** Also validates the key. */
  public void signAs(byte[] kpak, byte[] identity, byte[] ssk, byte[] pvt) {
    call("sign-as", kpak, identity, ssk, pvt);
  }

  public byte[] sign(byte[] message) {
    return call("sign", message).get(0);
  }

  public void verifyUnder(byte[] kpak) {
    call("verify-under", kpak);
  }

  public void verify(byte[] identity, byte[] message, byte[] signature) {
    call("verify", identity, message, signature);
  }

  private List<byte[]> call(String command, byte[]... arguments) {
    try {
      requests.write(command);
      for (byte[] argument : arguments) {
        requests.write(" " + HEX.formatHex(argument));
      }
      requests.write('\n');
      requests.flush();
      String[] reply = Objects.requireNonNull(replies.readLine(), "wolfSSL died").split(" ", -1);
      cpuNanos += Long.parseLong(reply[1]);
      if (!reply[0].equals("0")) {
        throw new IllegalArgumentException("wolfSSL refused to " + command + ": " + reply[0]);
      }
      return Arrays.stream(reply).skip(2).map(HEX::parseHex).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    process.destroy();
  }
}
