package org.segy.gateway.inspect;

import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.config.UserFiles;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KeySetXml;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.MikeySakkeException;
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
      "Explain a MIKEY-SAKKE I_MESSAGE, and say what is wrong with it.",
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

  @Option(names = "--show-key", description = "Print the transported key. Needs --keys.")
  private boolean showKey;

  @Option(names = "--json", description = "Print one line of JSON for each message.")
  private boolean json;

  @Parameters(
      paramLabel = "FILE",
      description =
          "The message as binary, hex or base64, an a=key-mgmt:mikey line, or SDP; or several, one"
              + " a line. - is standard input.")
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
    if (Stream.concat(certificateFiles.stream(), Stream.of(keyFile, messageFile))
            .filter(UserFiles.STANDARD_INPUT::equals)
            .count()
        > 1) {
      throw new ParameterException(spec.commandLine(), "Only one FILE can be standard input");
    }
    List<KeySet> keySets = List.of();
    try {
      List<KmsCertificate> certificates = readCertificates();
      keySets = readKeySets(certificates);
      boolean sound = inspect(read(messageFile), certificates, keySets);
      return sound ? ExitCode.OK : FAULTY;
    } catch (UnusableFileException e) {
      complain(String.valueOf(e.getMessage()));
      return ExitCode.USAGE;
    } finally {
      keySets.forEach(KeySet::close);
    }
  }

  /** Reports on each message, and says whether all are sound. */
  private boolean inspect(byte[] input, List<KmsCertificate> certificates, List<KeySet> keys)
      throws JsonProcessingException {
    List<byte[]> messages;
    try {
      messages = MessageText.read(input);
    } catch (MikeySakkeException fault) {
      Report report = new Report();
      report.problem(fault);
      return print(report, messageFile.toString());
    }
    boolean sound = true;
    for (int i = 0; i < messages.size(); i++) {
      if (!json && messages.size() > 1) {
        spec.commandLine().getOut().printf("== Message %d of %d%n", i + 1, messages.size());
      }
      Report report = Inspection.of(messages.get(i), certificates, keys, showKey);
      sound &= print(report, messageFile + (messages.size() > 1 ? ", message " + (i + 1) : ""));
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
