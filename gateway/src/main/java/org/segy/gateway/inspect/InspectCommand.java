package org.segy.gateway.inspect;

import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.config.UserFiles;
import org.segy.gateway.keys.MessageText;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KeySetXml;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.mikey.KeySet;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code segy inspect}. */
@Command(
    name = "inspect",
    sortOptions = false,
    description = {
      "Explain an I_MESSAGE, a GKTP or KMS document, or an MCData payload, and say what is wrong.",
      "It needs no configuration. It tries every known vendor quirk, and names those that the"
          + " message needs."
    },
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:Nothing is wrong in what could be checked",
      "1:A message is faulty",
      "2:Bad usage, or a file that cannot be used"
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  segy inspect offer.sdp",
      "  segy inspect --cert kms.xml --keys keyprov.xml --json message.b64"
    })
public final class InspectCommand implements Callable<Integer> {
  private static final int FAULTY = 1;

  @Option(
      names = "--cert",
      paramLabel = "FILE",
      description = "KMS certificates, bare or in a response, to verify the signature. Repeatable.")
  private List<Path> certificateFiles = new ArrayList<>();

  @Option(
      names = "--keys",
      paramLabel = "FILE",
      description =
          "A KmsKeyProv response with the responder's keys, to open the message and to identify"
              + " hidden parties. Needs the --cert of the KMS that issued them.")
  private @Nullable Path keyFile;

  @Option(
      names = "--payload-key",
      paramLabel = "FILE",
      description = "A PCK, GMK or SPK in hex, to open a protected MCData payload.")
  private @Nullable Path payloadKeyFile;

  @Option(names = "--show-key", description = "Print the transported key. Needs --keys.")
  private boolean showKey;

  @Option(names = "--json", description = "Print one line of JSON for each message.")
  private boolean json;

  @Parameters(
      paramLabel = "FILE",
      description =
          "The message as binary, hex or base64, an a=key-mgmt:mikey line, or SDP; or several, one"
              + " a line; or an XML document. - is standard input.")
  private Path messageFile;

  @Spec private CommandSpec spec;

  /** A file that is missing, or is not what its option wants. */
  private static final class UnusableFileException extends Exception {
    private static final long serialVersionUID = 1L;

    UnusableFileException(String fileAndCause) {
      super(fileAndCause);
    }

    UnusableFileException(Path file, String cause) {
      this(file + ": " + cause);
    }
  }

  @Override
  public Integer call() throws JsonProcessingException {
    if (Stream.concat(certificateFiles.stream(), Stream.of(keyFile, payloadKeyFile, messageFile))
            .filter(UserFiles.STANDARD_INPUT::equals)
            .count()
        > 1) {
      throw new ParameterException(spec.commandLine(), "Only one FILE can be standard input");
    }
    List<KeySet> keySets = List.of();
    Optional<Secret> payloadKey = Optional.empty();
    try {
      List<KmsCertificate> certificates = readCertificates();
      keySets = readKeySets(certificates);
      payloadKey = readPayloadKey();
      Kind.Evidence evidence = new Kind.Evidence(certificates, keySets, payloadKey, showKey);
      return inspect(read(messageFile), evidence) ? ExitCode.OK : FAULTY;
    } catch (UnusableFileException e) {
      complain(String.valueOf(e.getMessage()));
      return ExitCode.USAGE;
    } finally {
      keySets.forEach(KeySet::close);
      payloadKey.ifPresent(Secret::close);
    }
  }

  /** Reports on each message, and says whether all are sound. */
  private boolean inspect(byte[] input, Kind.Evidence evidence) throws JsonProcessingException {
    for (Kind kind : Kind.ALL) {
      List<Report> reports = kind.inspect(input, evidence);
      if (!reports.isEmpty()) {
        return printAll(reports.size(), reports::get);
      }
    }
    try {
      List<byte[]> messages = MessageText.read(input);
      return printAll(messages.size(), i -> evidence.inspectKeyMessage(messages.get(i)));
    } catch (MikeySakkeException fault) {
      return print(Report.ofFault(new RefusedException(fault)), messageFile.toString());
    }
  }

  private boolean printAll(int count, IntFunction<Report> reports) throws JsonProcessingException {
    boolean sound = true;
    for (int i = 0; i < count; i++) {
      if (!json && count > 1) {
        spec.commandLine().getOut().printf("== Message %d of %d%n", i + 1, count);
      }
      sound &= print(reports.apply(i), messageFile + (count > 1 ? ", message " + (i + 1) : ""));
    }
    return sound;
  }

  private boolean print(Report report, String subject) throws JsonProcessingException {
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      report.printJson(out);
    } else {
      report.printText(out);
    }
    out.flush();
    report.firstProblem().ifPresent(problem -> complain(subject + ": " + problem));
    return report.firstProblem().isEmpty();
  }

  private List<KmsCertificate> readCertificates() throws UnusableFileException {
    List<KmsCertificate> certificates = new ArrayList<>();
    for (Path file : certificateFiles) {
      try {
        certificates.addAll(CertificateXml.read(read(file)));
      } catch (MikeySakkeException e) {
        throw new UnusableFileException(file, e.getMessage());
      }
    }
    return certificates;
  }

  private List<KeySet> readKeySets(List<KmsCertificate> certificates) throws UnusableFileException {
    if (keyFile == null) {
      return List.of();
    }
    byte[] xml = read(keyFile);
    try {
      return KeySetXml.read(xml, certificates.stream().map(KmsCertificate::domain).toList());
    } catch (MikeySakkeException e) {
      throw new UnusableFileException(keyFile, e.getMessage());
    } finally {
      Arrays.fill(xml, (byte) 0);
    }
  }

  private Optional<Secret> readPayloadKey() throws UnusableFileException {
    if (payloadKeyFile == null) {
      return Optional.empty();
    }
    byte[] file = read(payloadKeyFile);
    try {
      String hex = Text.decode(file).replaceAll("0[xX]|[\\s\\p{Z}\\p{Cf}\\x1a:\"']", "");
      if (hex.matches("(\\p{XDigit}{32}){1,2}")) {
        return Optional.of(Secret.takeFrom(HexFormat.of().parseHex(hex)));
      }
      throw new UnusableFileException(payloadKeyFile, "expected a key of 32 or 64 hex digits");
    } catch (MikeySakkeException e) {
      throw new UnusableFileException(payloadKeyFile, "expected a key in hex, as text");
    } finally {
      Arrays.fill(file, (byte) 0);
    }
  }

  private static byte[] read(Path file) throws UnusableFileException {
    try {
      return UserFiles.readStart(file, MessageText.MAX_OCTETS + 1);
    } catch (IOException e) {
      throw new UnusableFileException(UserFiles.explain(e));
    }
  }

  private void complain(String text) {
    PrintWriter err = spec.commandLine().getErr();
    err.println(spec.qualifiedName() + ": " + Text.printable(text));
    err.flush();
  }
}
