package org.segy.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.segy.hsm.HsmUnavailableException;
import org.segy.hsm.SoftHsm;
import org.segy.hsm.testing.TokenFaults;
import org.segy.kms.certificate.CertificateXml;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KmsDomain;

/** A folder made by {@code segy init --dev}, whose HTTP listeners take any free port. */
public final class DevGateway {
  private final Path directory;
  private KmsDomain kms;
  private String base;
  private String added = "";
  private boolean installed;
  private Map<String, String> environment = Map.of();

  public DevGateway(Path directory) throws IOException {
    this(directory, UnaryOperator.identity());
  }

  /** Changes the generated settings before partners import the certificate. */
  public DevGateway(Path directory, UnaryOperator<String> change) throws IOException {
    this.directory = directory;
    Segy.run("init", "--dev", directory.toString()).outIfDone();
    base = Files.readString(configFile()).replaceAll("127\\.0\\.0\\.1:\\d+", "127.0.0.1:0");
    base += "\ndrain: 0\n";
    edit(change);
    kms = readCertificate();
  }

  /** For when it has been given another root. */
  public void importCertificate() throws IOException {
    kms = readCertificate();
  }

  private KmsDomain readCertificate() throws IOException {
    try {
      return CertificateXml.read(run("kms", "cert").outIfDone().getBytes(UTF_8)).get(0).domain();
    } catch (MikeySakkeException e) {
      throw new IOException("segy kms cert printed no certificate", e);
    }
  }

  public Path directory() {
    return directory;
  }

  public Path configFile() {
    return directory.resolve("segy.yaml");
  }

  public Path tlsCertificate() {
    return directory.resolve("tls-cert.pem");
  }

  /** The pseudo-KMS, as partners have imported it. */
  public KmsDomain kms() {
    return kms;
  }

  /** Sets what follows the generated settings: peers, routes and so on. */
  public DevGateway configure(String yaml) throws IOException {
    added = yaml;
    return save();
  }

  /** Changes the generated settings. */
  public DevGateway edit(UnaryOperator<String> change) throws IOException {
    base = change.apply(base);
    return save();
  }

  /** Adds a line to a generated section, such as {@code listen}. */
  public DevGateway add(String section, String line) throws IOException {
    return edit(
        yaml -> yaml.replace("\n" + section + ":\n", "\n" + section + ":\n  " + line + "\n"));
  }

  /** Sets more variables for {@link #serve}. */
  public DevGateway environment(Map<String, String> variables) {
    environment = Map.copyOf(variables);
    return this;
  }

  /** Has {@link #serve} warm up and run as an installed gateway does, for a benchmark. */
  public DevGateway asInstalled() {
    installed = true;
    return this;
  }

  ProcessBuilder process(String... arguments) {
    ProcessBuilder process =
        installed ? Segy.processAsInstalled(arguments) : Segy.process(arguments);
    process.environment().putAll(environment);
    return process;
  }

  /** Puts a module that can be made to fail in front of the root's token, but not the TLS one. */
  public TokenFaults makeRootTokenFaulty() throws IOException, HsmUnavailableException {
    return makeFaulty("hsm", "faulty");
  }

  public TokenFaults makeTlsTokenFaulty() throws IOException, HsmUnavailableException {
    return makeFaulty("tls", "faulty-tls");
  }

  private TokenFaults makeFaulty(String section, String folder)
      throws IOException, HsmUnavailableException {
    TokenFaults faults = TokenFaults.inFrontOf(SoftHsm.findModule(), directory.resolve(folder));
    String module = folder + "/" + faults.module().getFileName();
    edit(yaml -> yaml.replaceFirst("(?s)(\n" + section + ":\n.*?module: )[^\n]*", "$1" + module));
    return faults;
  }

  /** Moves the root's settings to the file of a key holder, which serves every identity. */
  public DevGateway separateKeyHolder() throws IOException {
    String moved = base.substring(base.indexOf("\nkms:"), base.indexOf("\ntls:"));
    String own = "socket: holder.sock\nstate: holder-state\nusers: ['%s']\nidentities: 'sip:*@*'\n";
    Files.writeString(keyHolderFile(), moved + own.formatted(System.getProperty("user.name")));
    String remote = "\nkms: {uri: " + kms.uri() + "}\nkey-holder: {socket: holder.sock}\n";
    return edit(yaml -> yaml.replace(moved, remote));
  }

  private Path keyHolderFile() {
    return directory.resolve("key-holder.yaml");
  }

  /** Runs a command with this configuration. */
  public Segy.Outcome run(String... arguments) {
    Stream<String> config = Stream.of("--config", configFile().toString());
    return Segy.run(Stream.concat(Stream.of(arguments), config).toArray(String[]::new));
  }

  /** Starts {@code segy serve}, and waits until it is ready. */
  public ServeProcess serve() throws IOException, InterruptedException {
    return ServeProcess.start(this, "serve", configFile());
  }

  /** Starts {@code segy key-holder}, after {@link #separateKeyHolder}. */
  public ServeProcess serveKeys() throws IOException, InterruptedException {
    return ServeProcess.start(this, "key-holder", keyHolderFile());
  }

  /** Removes a throw-away folder, and all that is in it. */
  public static void delete(Path directory) throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  private DevGateway save() throws IOException {
    Files.writeString(configFile(), base + added);
    return this;
  }
}
