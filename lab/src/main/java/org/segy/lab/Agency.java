package org.segy.lab;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiMasterKey;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.mikey.KeySet;
import org.segy.mikeysakke.mikey.OpenedMessage;
import org.segy.mikeysakke.mikey.Quirks;
import org.segy.mikeysakke.sakke.SakkeMasterKey;

/** An MC system's KMS and users, with throw-away keys. The agency "fire" has fire.example. */
public final class Agency {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final KeyPeriod FOUR_WEEKS = new KeyPeriod(2_419_200, 0);

  private final String name;
  private final SakkeMasterKey z;
  private final EccsiMasterKey ksak;
  private final KmsDomain kms;
  private final UidForm uidForm;
  private final TlsIdentity tls;
  private final Map<KmsUser, KeySet> issued = new ConcurrentHashMap<>();

  public Agency(String name) {
    this(name, FOUR_WEEKS, UidForm.RAW);
  }

  public Agency(String name, KeyPeriod period, UidForm uidForm) {
    this.name = name;
    this.uidForm = uidForm;
    this.z = SakkeMasterKey.fromSeed(Secret.random(SakkeMasterKey.SEED_OCTETS, RANDOM));
    this.ksak = EccsiMasterKey.fromSeed(Secret.random(EccsiMasterKey.SEED_OCTETS, RANDOM));
    this.kms = new KmsDomain("kms." + domain(), period, z.publicKey(), ksak.publicKey());
    this.tls = TlsIdentity.selfSigned("mc." + domain());
  }

  public String name() {
    return name;
  }

  public String domain() {
    return name + ".example";
  }

  /** The MC service ID of one of its users, groups or servers. */
  public String uri(String user) {
    return "sip:" + user + "@" + domain();
  }

  public String groupServer() {
    return uri("gms");
  }

  public KmsDomain kms() {
    return kms;
  }

  /** What its servers present in TLS. */
  public TlsIdentity tls() {
    return tls;
  }

  public KmsCertificate certificate() {
    return certificate(Optional.empty(), Optional.empty(), false);
  }

  public KmsCertificate certificate(Optional<Instant> from, Optional<Instant> to, boolean revoked) {
    return new KmsCertificate(
        kms, from, to, revoked, false, List.of(), Optional.empty(), Optional.empty());
  }

  /**
   * Writes its certificates into the gateway's folder, and returns its entry for {@code peers}.
   * More keys may follow, indented by four spaces.
   */
  public String enrol(Path directory) throws IOException {
    Files.write(
        directory.resolve(name + "-kms.xml"),
        CertificateXml.write(certificate(), CertificateXml.Role.EXTERNAL));
    Files.writeString(directory.resolve(name + "-tls.pem"), tls.pem());
    return """
          NAME:
            security: mikey-sakke
            identities: ["sip:*@NAME.example"]
            kms-certificates: [NAME-kms.xml]
            group-servers: [sip:gms@NAME.example]
            tls: {trust: NAME-tls.pem}
        """
        .replace("NAME", name);
  }

  /** Its KMS issues keys for any URI at all, as a real one could. */
  public KeySet keys(String uri, Instant time) {
    return issued.computeIfAbsent(
        kms.userAt(uri, time), user -> KeySet.issue(user, uidForm, z, ksak, RANDOM));
  }

  /** Makes an I_MESSAGE, dated now, from one of its identities to someone under another KMS. */
  public byte[] send(
      String from, String to, KmsDomain toKms, TransportedKey key, Optional<KeyParameters> about)
      throws MikeySakkeException {
    Instant now = Instant.now();
    return keys(from, now).seal(key, about, to, toKms, now, Quirks.NONE, RANDOM);
  }

  /** Verifies and opens an I_MESSAGE as one of its users. The caller closes the result. */
  public OpenedMessage receive(byte[] octets, String from, KmsDomain fromKms, String to)
      throws MikeySakkeException {
    IMessage message = IMessage.parse(octets);
    return keys(to, message.time()).open(message, from, fromKms, Quirks.NONE);
  }
}
