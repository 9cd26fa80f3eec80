package org.segy.kms.protocol;

import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import javax.xml.XMLConstants;
import javax.xml.crypto.dsig.XMLSignature;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.holder.KmsClient;
import org.segy.kms.holder.Provisioner;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.KmsUser;
import org.w3c.dom.Element;

/**
 * Builds one KmsResponse as the schema of TS 33.180 D.3.5.1 has it. Call one method that fills it.
 */
public final class ResponseWriter {
  static final String KEY_WRAP = "http://www.w3.org/2001/04/xmlenc#kw-aes256";
  private static final String XENC = "http://www.w3.org/2001/04/xmlenc#";

  private final Element response;
  private final Optional<Provisioner.Credential> client;

  /** With a credential, which is only borrowed, the response is signed and may renew it. */
  public ResponseWriter(Heading heading, Optional<Provisioner.Credential> client) {
    this.response = heading.start(Heading.RESPONSE, "1.0.0");
    this.client = client;
  }

  public byte[] init(KmsCertificate own) {
    Element init = message("KmsInit");
    append(init, own, CertificateXml.Role.ROOT);
    return renewing(init);
  }

  public byte[] certificates(List<KmsCertificate> certificates, OptionalInt cacheNumber) {
    Element cache = message("KmsCertCache");
    cacheNumber.ifPresent(number -> cache.setAttribute("CacheNum", Integer.toString(number)));
    certificates.forEach(certificate -> append(cache, certificate, CertificateXml.Role.EXTERNAL));
    return finish();
  }

  public byte[] keySet(KmsUser user, Provisioner.WrappedKeySet keys) {
    Element provision = message("KmsKeyProv");
    Element set = Xml.append(provision, "KmsKeySet");
    set.setAttribute("Version", "1.1.0");
    KeyPeriod period = user.kms().period();
    Heading.append(set, "KmsUri", user.kms().uri());
    Heading.append(set, "UserUri", user.uri());
    Heading.append(set, "UserID", Base64.getEncoder().encodeToString(user.uid().octets()));
    Heading.append(set, "ValidFrom", period.startOf(user.periodNumber()));
    Heading.append(set, "ValidTo", period.startOf(user.periodNumber() + 1).minusSeconds(1));
    Heading.append(set, "KeyPeriodNo", Long.toString(user.periodNumber()));
    setType(wrapped(set, "UserDecryptKey", keys.rsk(), Optional.empty()), "EncKeyContentType");
    setType(wrapped(set, "UserSigningKeySSK", keys.ssk(), Optional.empty()), "EncKeyContentType");
    setType(wrapped(set, "UserPubTokenPVT", keys.pvt(), Optional.empty()), "EncKeyContentType");
    return renewing(provision);
  }

  public byte[] error(int code, String text) {
    Element error = Xml.append(response, "KmsError");
    Heading.append(error, "ErrorCode", Integer.toString(code));
    Heading.append(error, "ErrorMsg", text);
    return finish();
  }

  private Element message(String name) {
    Element message = Xml.append(Xml.append(response, "KmsMessage"), name);
    message.setAttribute("Version", "1.0.0");
    return message;
  }

  private static void append(Element parent, KmsCertificate certificate, CertificateXml.Role role) {
    parent.appendChild(
        parent.getOwnerDocument().importNode(CertificateXml.element(certificate, role), true));
  }

  private byte[] renewing(Element message) {
    client
        .flatMap(Provisioner.Credential::renewal)
        .ifPresent(
            next -> {
              setType(message, message.getLocalName() + "TkIkType");
              wrapped(
                  message,
                  "NewTransportKey",
                  next.transportKey(),
                  Optional.of(KmsClient.transportKeyId(next.keys())));
              wrapped(
                  message,
                  "NewIntegrityKey",
                  next.integrityKey(),
                  Optional.of(KmsClient.integrityKeyId(next.keys())));
            });
    return finish();
  }

  private Element wrapped(Element parent, String name, String base64, Optional<KeyId> carried) {
    Element holder = Xml.append(parent, name);
    Element key = Xml.append(holder, XENC, "xenc:EncryptedKey");
    Xml.append(key, "EncryptionMethod").setAttribute("Algorithm", KEY_WRAP);
    KeyId transportKey = KmsClient.transportKeyId(client.orElseThrow().keys());
    Xml.appendText(
        Xml.append(key, XMLSignature.XMLNS, "ds:KeyInfo"),
        "KeyName",
        Envelope.keyName(transportKey));
    Xml.appendText(Xml.append(key, "CipherData"), "CipherValue", base64);
    carried.ifPresent(id -> Xml.appendText(key, "CarriedKeyName", Envelope.keyName(id)));
    return holder;
  }

  private static void setType(Element element, String type) {
    element.setAttributeNS(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI, "xsi:type", type);
  }

  private byte[] finish() {
    return Envelope.write(
        response,
        client.map(
            pair ->
                new Envelope.SigningKey(KmsClient.integrityKeyId(pair.keys()), pair.signingKey())));
  }
}
