package org.segy.lab.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.audit.AuditLog;
import org.segy.gateway.groups.Groups;
import org.segy.gateway.keys.Claims;
import org.segy.gateway.keys.KeyOpener;
import org.segy.gateway.keys.KeyWrapper;
import org.segy.gateway.keys.PseudoKms;
import org.segy.gateway.policy.Boundary;
import org.segy.gateway.policy.Group;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.IdentityPattern;
import org.segy.gateway.policy.IdentitySet;
import org.segy.gateway.policy.ImportedGeneration;
import org.segy.gateway.policy.PartnerCertificate;
import org.segy.gateway.policy.Peer;
import org.segy.gateway.policy.PeerData;
import org.segy.gateway.policy.PeerGms;
import org.segy.gateway.policy.PeerKeying;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.policy.Route;
import org.segy.gateway.policy.Service;
import org.segy.gateway.rewrap.RewrapRequest;
import org.segy.gateway.rewrap.Rewrapper;
import org.segy.gateway.runtime.AllCores;
import org.segy.gateway.store.Store;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.holder.Generation;
import org.segy.kms.holder.KeyHolder;
import org.segy.kms.holder.Notary;
import org.segy.kms.holder.Provisioner;
import org.segy.kms.holder.RecordContext;
import org.segy.kms.holder.StandIn;
import org.segy.lab.Agency;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiPublicKey;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.KeySet;
import org.segy.mikeysakke.mikey.OpenedMessage;
import org.segy.mikeysakke.mikey.Quirks;
import org.segy.mikeysakke.sakke.LeadingZeros;
import org.segy.mikeysakke.sakke.SakkePublicKey;
import org.segy.testing.Outside;
import org.segy.testing.TestClock;

/**
 * The whole re-wrap on the GMKs and PCKs that Streamwide, Alea and wolfSSL made. They are encrypted
 * under their makers' test KMSs, so the published key sets take the token's place.
 */
class VendorMessagesTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final Agency FIRE = new Agency("fire");
  private static final Quirks OLD_STREAMWIDE =
      Quirks.builder().acceptStrippedZeros(true).acceptClearKeyParameters(true).build();

  @TempDir Path directory;

  @TestFactory
  Stream<DynamicTest> eachCrossesWithItsPublishedKey() {
    List<JsonNode> sets = new ArrayList<>(List.of(Outside.json("vectors/interop-generated.json")));
    Outside.json("vectors/streamwide-published.json").get("sets").forEach(sets::add);
    List<DynamicTest> tests = new ArrayList<>();
    for (JsonNode set : sets) {
      for (JsonNode vector : set.get("messages")) {
        // The "policy" messages lack their signer's keys, with which the gateway would sign.
        if (!text(vector, "key_type").equals("CSK") && !text(vector, "expect").equals("policy")) {
          tests.add(dynamicTest(text(vector, "name"), () -> check(set, vector)));
        }
      }
    }
    assertThat(tests).hasSize(23);
    return tests.stream();
  }

  private void check(JsonNode set, JsonNode vector) throws Exception {
    KmsDomain kms = domain(set.get("kms"));
    Quirks quirks = Quirks.NONE;
    if (text(vector, "expect").equals("nonconforming")
        || text(vector, "name").equals("gmk-legacy")) {
      assertThatThrownBy(() -> rewrap(set, kms, vector, Quirks.NONE))
          .isInstanceOf(RefusedException.class)
          .hasMessageContaining("quirk");
      quirks = OLD_STREAMWIDE;
    }

    byte[] out = rewrap(set, kms, vector, quirks);

    OpenedMessage opened =
        FIRE.receive(out, text(vector, "initiator_uri"), kms, text(vector, "responder_uri"));
    assertThat(opened.key().key().<String, RuntimeException>expose(HEX::formatHex))
        .isEqualTo(text(vector, "key"));
    assertThat(opened.key().id()).hasToString(text(vector, "key_id"));
    assertThat(HEX.formatHex(opened.key().rand())).isEqualTo(text(vector, "rand"));
    assertThat(IMessage.parse(out).responderKms()).isEqualTo(FIRE.kms().uri());
    assertThat(opened.parameters().get().status())
        .isEqualTo(vector.at("/key_params/status").asInt(1) | 2);
  }

  private byte[] rewrap(JsonNode set, KmsDomain kms, JsonNode vector, Quirks quirks)
      throws Exception {
    String initiator = text(vector, "initiator_uri");
    String responder = text(vector, "responder_uri");
    String group = vector.at("/key_params/group_ids/0").asText("sip:group@example.org");
    Boundary boundary =
        new Boundary(
            List.of(
                peer("vendor", initiator, kms, quirks),
                peer("fire", responder, FIRE.kms(), Quirks.NONE)),
            List.of(new Route("vendor", "fire", Set.of(Service.values()), Route.Keys.SAME)),
            List.of(new Group(group, "vendor", Optional.of(only(responder)))));
    TestClock clock = new TestClock(Instant.parse(text(vector, "time")));
    SimpleMeterRegistry meters = new SimpleMeterRegistry();
    PseudoKms pseudoKms = new PseudoKms(new PublishedKeys(set, kms));
    try (Store store = Store.open(directory.resolve(text(vector, "name")));
        AllCores cores = new AllCores()) {
      KeyOpener opener = new KeyOpener(pseudoKms, Duration.ofMinutes(5), clock, meters);
      AuditLog audit = new AuditLog(store, "main", clock, meters);
      Groups groups =
          Groups.open(
              new Groups.Parts(() -> boundary, pseudoKms, opener, store, audit, clock, meters));
      Rewrapper rewrapper =
          new Rewrapper(groups, opener, new KeyWrapper(pseudoKms, cores), audit, clock, meters);
      Claims none = new Claims(Optional.empty(), Optional.empty(), Optional.empty());
      RewrapRequest request = new RewrapRequest(none, List.of(), Optional.of(group));
      return rewrapper.rewrap(octets(vector, "message"), request, done -> {}).messages().get(0);
    }
  }

  private static Peer peer(String name, String identity, KmsDomain kms, Quirks quirks) {
    PartnerCertificate certificate =
        new PartnerCertificate(certificate(kms), only(identity), false);
    return new Peer(
        name,
        Peer.Security.MIKEY_SAKKE,
        only(identity),
        new IdentityMap(Map.of()),
        List.of(identity),
        PeerGms.USUAL,
        PeerData.USUAL,
        new PeerKeying(List.of(certificate), quirks, UidForm.RAW, false, ImportedGeneration.OLDEST),
        Optional.empty(),
        Optional.empty(),
        1);
  }

  private static IdentitySet only(String identity) {
    return new IdentitySet(List.of(new IdentityPattern(identity)));
  }

  private static KmsDomain domain(JsonNode kms) throws MikeySakkeException {
    return new KmsDomain(
        text(kms, "kms_uri"),
        new KeyPeriod(kms.get("user_key_period").asLong(), kms.get("user_key_offset").asLong()),
        SakkePublicKey.decode(octets(kms, "pub_enc_key")),
        EccsiPublicKey.decode(octets(kms, "pub_auth_key")));
  }

  private static KmsCertificate certificate(KmsDomain kms) {
    return new KmsCertificate(
        kms,
        Optional.empty(),
        Optional.empty(),
        false,
        false,
        List.of(),
        Optional.empty(),
        Optional.empty());
  }

  private static String text(JsonNode node, String field) {
    return node.get(field).asText();
  }

  private static byte[] octets(JsonNode node, String field) {
    return HEX.parseHex(text(node, field));
  }

  private record PublishedKeys(JsonNode set, KmsDomain kms) implements KeyHolder {
    @Override
    public List<Generation> generations() {
      return List.of(new Generation(1, VendorMessagesTest.certificate(kms)));
    }

    @Override
    public Secret open(StandIn who, byte[] data, LeadingZeros zeros) throws MikeySakkeException {
      try (KeySet keys = keys(who)) {
        return keys.receiverKey().decapsulate(data, zeros);
      }
    }

    @Override
    public byte[] sign(StandIn who, byte[] message) {
      try (KeySet keys = keys(who)) {
        return keys.signingKey().sign(message, new SecureRandom());
      }
    }

    private KeySet keys(StandIn who) {
      JsonNode user =
          set.get("users")
              .valueStream()
              .filter(entry -> text(entry, "uri").equals(who.uri()))
              .filter(entry -> entry.get("key_period_no").asLong() == who.keyPeriodNo())
              .findFirst()
              .orElseThrow();
      try {
        return KeySet.decode(
            new KmsUser(who.uri(), kms, who.keyPeriodNo()),
            Secret.copyOf(octets(user, "rsk")),
            Secret.copyOf(octets(user, "ssk")),
            octets(user, "pvt"));
      } catch (MikeySakkeException e) {
        throw new AssertionError(e);
      }
    }

    @Override
    public byte[] seal(RecordContext context, Secret value) {
      return new byte[1]; // Nothing here reads a stored key back.
    }

    @Override
    public Secret unseal(RecordContext context, byte[] sealed) {
      throw new UnsupportedOperationException();
    }

    @Override
    public Notary notary() {
      throw new UnsupportedOperationException();
    }

    @Override
    public Provisioner provisioner() {
      throw new UnsupportedOperationException();
    }

    @Override
    public boolean isAvailable() {
      return true;
    }

    @Override
    public void close() {}
  }
}
