import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.segy.kms.certificate.CertificateXml;
import org.segy.lab.Agency;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.KeyParameters;

/** For bin/test-install: adds two partners to the installed gateway, and sends a GMK across. */
class Partners {
  public static void main(String[] args) throws Exception {
    Path etc = Path.of("/etc/segy");
    Agency police = new Agency("police");
    Agency fire = new Agency("fire");
    String policy =
        """
        routes:
          - {from: police, to: fire, allow: [group-key]}
        groups:
          sip:ops@police.example: {home: police, members: ["sip:*@fire.example"]}
        """;
    String yaml = Files.readString(etc.resolve("segy.yaml"));
    Files.writeString(
        etc.resolve("segy.yaml"),
        yaml.substring(0, yaml.indexOf("\npeers:"))
            + "\npeers:\n"
            + police.enrol(etc)
            + fire.enrol(etc)
            + policy);
    System.out.print(shell(args[0]));

    var gateway = CertificateXml.read(shell("runuser -u segy segy kms cert").getBytes()).get(0).domain();
    TransportedKey gmk = TransportedKey.random(KeyType.GMK, new SecureRandom());
    var about = KeyParameters.of(KeyType.GMK).withGroups(List.of(police.uri("ops"))).withGatewayBit();
    byte[] sent = police.send(police.groupServer(), fire.uri("al"), gateway, gmk, Optional.of(about));
    Files.writeString(Path.of("police.pem"), police.tls().privateKeyPem() + police.tls().pem());
    Files.writeString(Path.of("body"), "{\"message\": \"" + Base64.getEncoder().encodeToString(sent) + "\"}");
    String answer =
        shell(
            "runuser -u segy segy tls cert >gateway.pem && curl -sS --fail-with-body --noproxy '*'"
                + " --cacert gateway.pem --cert police.pem --json @body"
                + " --resolve segy.agency.example:8443:127.0.0.1"
                + " https://segy.agency.example:8443/v1/rewrap");
    byte[] received = Base64.getDecoder().decode(answer.replaceAll(".*\"message\":\"([^\"]+).*", "$1"));
    if (!fire.receive(received, police.groupServer(), gateway, fire.uri("al")).key().sameAs(gmk)) {
      throw new AssertionError("another key arrived");
    }
  }

  private static String shell(String command) throws Exception {
    Process process =
        new ProcessBuilder("bash", "-c", command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    String out = new String(process.getInputStream().readAllBytes());
    if (process.waitFor() != 0) {
      throw new AssertionError(command + " failed: " + out);
    }
    return out;
  }
}
