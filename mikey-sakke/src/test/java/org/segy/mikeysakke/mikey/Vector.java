package org.segy.mikeysakke.mikey;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.eccsi.EccsiPublicKey;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.sakke.SakkePublicKey;
import org.segy.testing.Outside;

/** A message made by another implementation, with the KMS and the users that go with it. */
record Vector(JsonNode json, KmsDomain kms, JsonNode users) {
  private static final List<Vector> ALL = new ArrayList<>();
  private static final Map<KmsUser, KeySet> VALIDATED = new HashMap<>();

  static List<Vector> all() throws MikeySakkeException {
    if (ALL.isEmpty()) {
      List<JsonNode> sets = new ArrayList<>();
      sets.add(Outside.json("vectors/interop-generated.json"));
      Outside.json("vectors/streamwide-published.json").get("sets").forEach(sets::add);
      for (JsonNode set : sets) {
        KmsDomain kms = kms(set.get("kms"));
        set.get("messages").forEach(json -> ALL.add(new Vector(json, kms, set.get("users"))));
      }
    }
    return ALL;
  }

  static Vector named(String name) throws MikeySakkeException {
    return all().stream().filter(v -> v.text("name").equals(name)).findFirst().orElseThrow();
  }

  private static KmsDomain kms(JsonNode json) throws MikeySakkeException {
    return new KmsDomain(
        json.get("kms_uri").asText(),
        new KeyPeriod(json.get("user_key_period").asLong(), json.get("user_key_offset").asLong()),
        SakkePublicKey.decode(octets(json, "pub_enc_key")),
        EccsiPublicKey.decode(octets(json, "pub_auth_key")));
  }

  static byte[] octets(JsonNode json, String field) {
    return HexFormat.of().parseHex(json.get(field).asText());
  }

  String text(String field) {
    return json.get(field).asText();
  }

  byte[] message() {
    return octets(json, "message");
  }

  KeySet responderKeys() throws MikeySakkeException {
    KmsUser responder = new KmsUser(text("responder_uri"), kms, json.get("key_period_no").asLong());
    for (JsonNode user : users) {
      if (!VALIDATED.containsKey(responder)
          && user.get("uid").asText().equals(responder.uid().toString())) {
        Secret rsk = Secret.copyOf(octets(user, "rsk"));
        Secret ssk = Secret.copyOf(octets(user, "ssk"));
        VALIDATED.put(responder, KeySet.decode(responder, rsk, ssk, octets(user, "pvt")));
      }
    }
    return VALIDATED.get(responder);
  }

  @Override
  public String toString() {
    return text("name");
  }
}
