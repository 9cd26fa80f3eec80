package org.segy.gateway.signalling;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.segy.gateway.policy.Refusal.BAD_XML_ENCRYPTION;
import static org.segy.gateway.policy.Refusal.BAD_XML_SIGNATURE;
import static org.segy.gateway.signalling.McService.MCPTT;
import static org.segy.gateway.signalling.Refusals.assertRefused;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.McInfo.Field;
import org.segy.gateway.signalling.XmlProtection.Mode;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.testing.Programs;

/** The constants were computed apart from this code, from the rules of TS 33.180 9.3. */
class XmlProtectionTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final String ALICE = "sip:alice@example.org";
  private static final byte[] CONFIDENTIALITY_KEY =
      HEX.parseHex("cc31ea68d22862176f98a52e5a80ae68");
  private static final byte[] INTEGRITY_KEY = HEX.parseHex("91fdf6756fd52f67659100bbc7cb7bf6");
  private static final String INFO =
      "<mcpttinfo xmlns=\"urn:3gpp:ns:mcpttInfo:1.0\"><mcptt-Params>%s</mcptt-Params></mcpttinfo>";
  private static final String ENCRYPTED_ELEMENT =
      """
      <mcptt-request-uri type="Encrypted">
      <EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#">
      <EncryptionMethod Algorithm="http://www.w3.org/2009/xmlenc11#aes128-gcm"/>
      <KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><KeyName>IAAAAQ==</KeyName></KeyInfo>
      <CipherData><CipherValue>oKGio6SlpqeoqaqrXrwPw6kfFTUfrBxZXB1djWfEUm+3dn3CHKNCVrbgtDsg
      X8lNPzxk4QmRFDGkKrlus3ZZuLFFzNyy</CipherValue></CipherData></EncryptedData></mcptt-request-uri>""";
  private static final String ENCRYPTED_URI =
      "sip:iWaM/1FNL3zGBO1gg7Zf5021+2H1KRN3nqAsxvDteXBtJds=;iv=sLGys7S1tre4ubq7;key-id=IAAAAQ=="
          + ";alg=128-aes-gcm@mc1-encryption.3gppnetwork.org";
  private static final Body PRIVATE =
      info("<session-type>private</session-type>").with("Content-ID", "<info1@example.org>");

  private static XmlProtection protection(String ownName, Mode... modes) {
    Secret spk = Secret.takeFrom(HEX.parseHex("000102030405060708090a0b0c0d0e0f"));
    return new XmlProtection(
        new TransportedKey(spk, new KeyId(0x20000001), new byte[16]),
        ownName,
        List.of(ALICE),
        Set.of(modes));
  }

  private static Body info(String params) {
    return Body.of(MCPTT.infoType(), INFO.formatted(params).getBytes(UTF_8));
  }

  private static String text(Body body) {
    return new String(body.octets(), UTF_8);
  }

  private static McInfo decrypt(String element) throws RefusedException {
    return McInfo.find(protection("sip:gw").remove(List.of(info(element))), MCPTT);
  }

  private static List<String> decryptEntry(String uri) throws RefusedException {
    return ResourceLists.find(
        protection("sip:gw").remove(List.of(ResourceLists.toBody(List.of(uri)))));
  }

  private static String signatures() {
    return text(protection(ALICE, Mode.INTEGRITY).add(List.of(PRIVATE)).get(1));
  }

  private static List<Body> verify(String signatures, Body... parts) throws RefusedException {
    List<Body> all = new ArrayList<>(List.of(parts));
    all.add(Body.of(XmlIntegrity.MEDIA_TYPE, signatures.getBytes(UTF_8)));
    return protection("sip:gw", Mode.INTEGRITY).remove(all);
  }

  @Test
  void decryptsTheWorkedElementAndUri() throws Exception {
    assertThat(decrypt(ENCRYPTED_ELEMENT).get(Field.REQUEST_URI)).contains("sip:fire@example.org");
    assertThat(
            decrypt(ENCRYPTED_ELEMENT.replaceAll("<(EncryptionMethod|KeyInfo).*", ""))
                .get(Field.REQUEST_URI))
        .contains("sip:fire@example.org");
    assertThat(decryptEntry(ENCRYPTED_URI)).containsExactly("sip:bob@example.org");
    assertThat(
            decryptEntry(ENCRYPTED_URI.replace('/', '_').replace('+', '-').replace("ds=;", "ds;")))
        .containsExactly("sip:bob@example.org");
  }

  @Test
  void encryptsTheWrapperElementUnderTheWorkedKey() throws Exception {
    Body clear = McInfo.EMPTY.with(Field.REQUEST_URI, "sip:fire@example.org").toBody(MCPTT);
    String sent = text(protection(ALICE, Mode.CONFIDENTIALITY).add(List.of(clear)).get(0));

    byte[] value =
        Base64.getDecoder().decode(sent.replaceAll(".*<CipherValue>|</CipherValue>.*", ""));
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(
        Cipher.DECRYPT_MODE,
        new SecretKeySpec(CONFIDENTIALITY_KEY, "AES"),
        new GCMParameterSpec(128, value, 0, 12));
    assertThat(new String(cipher.doFinal(value, 12, value.length - 12), UTF_8))
        .isEqualTo("<mcpttURI>sip:fire@example.org</mcpttURI>");
    assertThat(sent)
        .contains("type=\"Encrypted\"", "<KeyName>IAAAAQ==</KeyName>")
        .doesNotContain("fire");
  }

  @Test
  void bothProtectionsHideEveryIdentityAndLeaveOtherPartsAlone() throws Exception {
    Body binary = Body.of("application/mikey", new byte[] {0, -1});
    McInfo info =
        McInfo.EMPTY.with(Field.CALLING_USER, "sip:<al&>@a").with(Field.EMERGENCY, "true");
    XmlProtection protection = protection("sip:gw", Mode.values());

    List<Body> sent =
        protection.add(
            List.of(binary, info.toBody(MCPTT), ResourceLists.toBody(List.of("sip:bob@b"))));
    List<Body> received = protection.remove(Multipart.split(Multipart.join(sent)));

    assertThat(text(Multipart.join(sent))).doesNotContain("@a<", "bob@b", ">true<");
    assertThat(received.get(0).octets()).containsExactly(0, -1);
    assertThat(McInfo.find(received, MCPTT).get(Field.CALLING_USER)).contains("sip:<al&>@a");
    assertThat(ResourceLists.find(received)).containsExactly("sip:bob@b");
  }

  @Test
  void refusesWhatItCannotDecrypt() {
    assertRefused(
        BAD_XML_ENCRYPTION,
        "does not open",
        () -> decrypt(ENCRYPTED_ELEMENT.replace("X8lN", "X8lM")));
    assertRefused(
        BAD_XML_ENCRYPTION, "key ID", () -> decrypt(ENCRYPTED_ELEMENT.replace("IAAAAQ", "IAAAAg")));
    assertRefused(
        BAD_XML_ENCRYPTION,
        "AES-128-GCM",
        () -> decrypt(ENCRYPTED_ELEMENT.replace("-gcm", "-cbc")));
    assertRefused(
        BAD_XML_ENCRYPTION,
        "no <CipherData>",
        () -> decrypt(ENCRYPTED_ELEMENT.replace("CipherData", "X")));
    assertRefused(BAD_XML_ENCRYPTION, "IV", () -> decryptEntry(ENCRYPTED_URI.replace("sLGy", "")));
    assertRefused(
        BAD_XML_ENCRYPTION, "base64", () -> decryptEntry(ENCRYPTED_URI.replace("sLGy", "*")));
  }

  @Test
  void signsAsInTheWorkedExample() throws Exception {
    assertThat(signatures())
        .contains("<DigestValue>SOU5wC6U8ArtbkHwOC5aqR6uZ2CjzM2Gj92zOkW0Olg=</DigestValue>")
        .contains("<SignatureValue>Oc8VJJJdhPCLcTLoaZB6jXoflZL+h03Ajvrzu9HKjjQ=</SignatureValue>");
    assertThat(verify(signatures(), PRIVATE)).containsExactly(PRIVATE);
  }

  @Test
  void agreesWithXmlsecInBothDirections(@TempDir Path folder) throws Exception {
    String part = Files.write(folder.resolve("part"), PRIVATE.octets()).toString();
    String key = Files.write(folder.resolve("key"), INTEGRITY_KEY).toString();
    String ours = Files.writeString(folder.resolve("ours"), signatures()).toString();
    String exclusive =
        signatures()
            .replace("TR/2001/REC-xml-c14n-20010315", "2001/10/xml-exc-c14n#")
            .replace("<signatures ", "<signatures xmlns:extra=\"urn:extra\" ");
    String template = Files.writeString(folder.resolve("template"), exclusive).toString();
    String map = "--url-map:cid:info1@example.org";

    Programs.run("xmlsec1", "--verify", "--hmackey", key, map, part, ours).outIfSucceeded();
    String theirs =
        Programs.run("xmlsec1", "--sign", "--hmackey", key, map, part, template).outIfSucceeded();

    assertThat(verify(theirs, PRIVATE)).containsExactly(PRIVATE);
  }

  @Test
  void refusesEveryWayAroundTheSignature() {
    String good = signatures();
    Body changed =
        info("<session-type>chat</session-type>").with("Content-ID", "<info1@example.org>");
    Body list = ResourceLists.toBody(List.of("sip:b"));
    String truncated =
        good.replace(
            "hmac-sha256\"/>",
            "hmac-sha256\"><HMACOutputLength>128</HMACOutputLength></SignatureMethod>");
    String transformed =
        good.replace(
            "<DigestMethod",
            "<Transforms><Transform Algorithm=\"http://www.w3.org/2000/09/xmldsig#base64\"/></Transforms><DigestMethod");

    assertRefused(BAD_XML_SIGNATURE, "does not verify", () -> verify(good, changed));
    assertRefused(
        BAD_XML_SIGNATURE, "does not verify", () -> verify(good.replace("Oc8V", "Oc8W"), PRIVATE));
    assertRefused(BAD_XML_SIGNATURE, "not signed", () -> verify(good, PRIVATE, list));
    assertRefused(
        BAD_XML_SIGNATURE,
        "not signed",
        () -> verify(good, PRIVATE, list.with("Content-ID", "<x>")));
    assertRefused(BAD_XML_SIGNATURE, "not signed", () -> verify("<signatures/>", PRIVATE));
    assertRefused(BAD_XML_SIGNATURE, "same Content-ID", () -> verify(good, PRIVATE, changed));
    assertRefused(
        BAD_XML_SIGNATURE,
        "no XML part",
        () -> verify(good, PRIVATE.with("Content-ID", "<other>")));
    assertRefused(BAD_XML_SIGNATURE, "plain HMAC", () -> verify(truncated, PRIVATE));
    assertRefused(BAD_XML_SIGNATURE, "plain HMAC", () -> verify(transformed, PRIVATE));
    assertRefused(BAD_XML_SIGNATURE, "DTD", () -> verify("<!DOCTYPE a []>" + good, PRIVATE));
  }
}
