package org.segy.gateway.signalling;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import javax.xml.crypto.dsig.XMLSignature;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.w3c.dom.Attr;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** Confidentiality of XML elements and URI attributes (TS 33.180 9.3.4). */
final class XmlEncryption {
  private static final String XENC = "http://www.w3.org/2001/04/xmlenc#";
  private static final String AES_128_GCM = "http://www.w3.org/2009/xmlenc11#aes128-gcm";
  private static final String URI_ALGORITHM = "128-aes-gcm";
  private static final String URI_DOMAIN = "mc1-encryption.3gppnetwork.org";
  private static final int IV_OCTETS = 12;
  private static final int TAG_OCTETS = 16;
  private static final SecureRandom RANDOM = new SecureRandom();

  /** The attributes that name someone, by element: resource lists, PIDF and conference info. */
  private static final Map<String, String> IDENTITY_ATTRIBUTES =
      Map.of(
          "entry",
          "uri",
          "presence",
          "entity",
          "tuple",
          "id",
          "affiliation",
          "group",
          "user",
          "entity");

  private final byte[] keyId;
  private final Secret sendingKey;
  private final List<Secret> receivingKeys;

  /** Borrows the keys. */
  XmlEncryption(byte[] keyId, Secret sendingKey, List<Secret> receivingKeys) {
    this.keyId = keyId.clone();
    this.sendingKey = sendingKey;
    this.receivingKeys = receivingKeys;
  }

  static boolean isEncrypted(Element element) {
    return element.getAttribute("type").equalsIgnoreCase("Encrypted")
        || !Xml.children(element, "EncryptedData").isEmpty();
  }

  static boolean isEncrypted(String uri) {
    return uri.startsWith("sip:") && uri.contains(";iv=") && uri.contains(";key-id=");
  }

  static RefusedException noKey(String what) {
    return failure(what + " is encrypted, and the peer has no SPK");
  }

  /** Encrypts everything sensitive in and under an element; false if there was nothing. */
  boolean encrypt(Element element) {
    if (element.getAttribute("type").equals("Normal")
        && !element.getLocalName().equals("required")) {
      encryptContent(element);
      return true;
    }
    Attr identity =
        element.getAttributeNode(IDENTITY_ATTRIBUTES.getOrDefault(element.getLocalName(), ""));
    boolean changed = identity != null;
    if (identity != null) {
      identity.setValue(encryptUri(identity.getValue()));
    }
    for (Element child : Xml.children(element)) {
      changed |= encrypt(child);
    }
    return changed;
  }

  /** Decrypts everything in and under an element; false if there was nothing. */
  boolean decrypt(Element element) throws RefusedException, MikeySakkeException {
    if (isEncrypted(element)) {
      decryptContent(element);
      return true;
    }
    boolean changed = false;
    for (int i = 0; i < element.getAttributes().getLength(); i++) {
      Node attribute = element.getAttributes().item(i);
      if (isEncrypted(attribute.getNodeValue())) {
        attribute.setNodeValue(decryptUri(attribute.getNodeValue()));
        changed = true;
      }
    }
    for (Element child : Xml.children(element)) {
      changed |= decrypt(child);
    }
    return changed;
  }

  private void encryptContent(Element element) {
    ByteArrayOutputStream content = new ByteArrayOutputStream();
    while (element.hasChildNodes()) {
      content.writeBytes(Xml.write(element.removeChild(element.getFirstChild())));
    }
    // The reader puts the plaintext back in its context, where the namespace is already declared.
    String plaintext =
        content.toString(UTF_8).replace(" xmlns=\"" + element.getNamespaceURI() + "\">", ">");
    byte[] iv = newIv();
    byte[] sealed = seal(iv, plaintext);
    element.setAttribute("type", "Encrypted");
    Element data = Xml.append(element, XENC, "EncryptedData");
    data.setAttribute("Type", XENC + "Content");
    Xml.append(data, "EncryptionMethod").setAttribute("Algorithm", AES_128_GCM);
    Xml.appendText(Xml.append(data, XMLSignature.XMLNS, "KeyInfo"), "KeyName", base64(keyId));
    byte[] value = ByteBuffer.allocate(iv.length + sealed.length).put(iv).put(sealed).array();
    Xml.appendText(Xml.append(data, "CipherData"), "CipherValue", base64(value));
  }

  private void decryptContent(Element element) throws RefusedException, MikeySakkeException {
    Element data = required(element, "EncryptedData");
    Optional<Element> method = Xml.child(data, "EncryptionMethod");
    if (method.isPresent() && !method.get().getAttribute("Algorithm").equals(AES_128_GCM)) {
      throw failure("<" + element.getLocalName() + "> is not encrypted with AES-128-GCM");
    }
    Optional<Element> keyInfo = Xml.child(data, "KeyInfo");
    if (keyInfo.isPresent()) {
      checkKeyId(required(keyInfo.get(), "KeyName").getTextContent());
    }
    byte[] value = octets(required(required(data, "CipherData"), "CipherValue").getTextContent());
    int split = Math.min(IV_OCTETS, value.length);
    String plaintext =
        open(Arrays.copyOf(value, split), Arrays.copyOfRange(value, split, value.length));
    element.setAttribute("type", "Normal");
    replaceContent(element, plaintext);
  }

  private static void replaceContent(Element element, String plaintext) throws MikeySakkeException {
    element.setTextContent(plaintext.stripLeading().startsWith("<") ? "" : plaintext);
    if (element.hasChildNodes()) {
      return; // A bare value, with no wrapper element.
    }
    // Parsed inside an empty copy of the element, so that the element's own prefix is bound.
    Element context = Xml.newRoot(element.getNamespaceURI(), element.getTagName());
    context.setTextContent("@");
    String frame = new String(Xml.write(context), UTF_8);
    int slot = frame.lastIndexOf('@');
    String document = frame.substring(0, slot) + plaintext + frame.substring(slot + 1);
    for (Element child : Xml.children(Xml.parse(document.getBytes(UTF_8)))) {
      element.appendChild(element.getOwnerDocument().importNode(child, true));
    }
  }

  private String encryptUri(String uri) {
    byte[] iv = newIv();
    return "sip:%s;iv=%s;key-id=%s;alg=%s@%s"
        .formatted(base64(seal(iv, uri)), base64(iv), base64(keyId), URI_ALGORITHM, URI_DOMAIN);
  }

  private String decryptUri(String uri) throws RefusedException {
    HeaderValue user = HeaderValue.parse(uri.substring("sip:".length()).replaceFirst("@.*", ""));
    if (!user.parameter("alg").orElse(URI_ALGORITHM).equalsIgnoreCase(URI_ALGORITHM)) {
      throw failure("a URI is not encrypted with AES-128-GCM");
    }
    checkKeyId(user.parameter("key-id").orElse(""));
    return open(octets(user.parameter("iv").orElse("")), octets(user.value()));
  }

  private void checkKeyId(String name) throws RefusedException {
    if (!Arrays.equals(octets(name), keyId)) {
      throw failure("the XML is encrypted under another key ID than the peer's SPK-ID");
    }
  }

  private byte[] seal(byte[] iv, String plaintext) {
    try {
      return gcm(Cipher.ENCRYPT_MODE, sendingKey, iv, plaintext.getBytes(UTF_8));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  private String open(byte[] iv, byte[] sealed) throws RefusedException {
    if (iv.length != IV_OCTETS || sealed.length < TAG_OCTETS) {
      throw failure("an encrypted value is too short, or its IV is not 12 octets");
    }
    for (Secret key : receivingKeys) {
      try {
        return new String(gcm(Cipher.DECRYPT_MODE, key, iv, sealed), UTF_8);
      } catch (AEADBadTagException e) {
        // The peer may derive its key from another of the names.
      } catch (GeneralSecurityException e) {
        throw new IllegalStateException(e);
      }
    }
    throw failure("an encrypted value does not open under the peer's SPK");
  }

  private static byte[] gcm(int mode, Secret key, byte[] iv, byte[] input)
      throws GeneralSecurityException {
    return key.expose(
        octets -> {
          Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
          cipher.init(
              mode, new SecretKeySpec(octets, "AES"), new GCMParameterSpec(8 * TAG_OCTETS, iv));
          return cipher.doFinal(input);
        });
  }

  private static byte[] newIv() {
    byte[] iv = new byte[IV_OCTETS];
    RANDOM.nextBytes(iv);
    return iv;
  }

  private static Element required(Element parent, String name)
      throws RefusedException, MikeySakkeException {
    return Xml.child(parent, name)
        .orElseThrow(() -> failure("<" + parent.getLocalName() + "> has no <" + name + ">"));
  }

  private static String base64(byte[] octets) {
    return Base64.getEncoder().encodeToString(octets);
  }

  /** Reads either base64 alphabet, padded or not. */
  private static byte[] octets(String base64) throws RefusedException {
    try {
      return Base64.getDecoder()
          .decode(base64.replaceAll("\\s", "").replace('-', '+').replace('_', '/'));
    } catch (IllegalArgumentException e) {
      throw failure("an encrypted value is not base64");
    }
  }

  static RefusedException failure(String detail) {
    return new RefusedException(Refusal.BAD_XML_ENCRYPTION, detail);
  }
}
