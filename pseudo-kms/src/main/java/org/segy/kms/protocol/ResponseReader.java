package org.segy.kms.protocol;

import static org.segy.kms.text.Text.quote;

import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.kms.holder.ClientKeys;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.w3c.dom.Element;

/** Reads a KmsResponse as a client does: only from the element that a signature would cover. */
public final class ResponseReader {
  private static final int TRK_OCTETS = 32;

  private final Element response;

  public ResponseReader(Envelope envelope) {
    this.response = envelope.content();
  }

  /** The code and text of its KmsError, safe to print. */
  public Optional<String> error() throws MikeySakkeException {
    Optional<Element> error = Xml.child(response, "KmsError");
    if (error.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        quote(
            Xml.text(error.get(), "ErrorCode").orElse("")
                + " "
                + Xml.text(error.get(), "ErrorMsg").orElse("")));
  }

  public List<KmsCertificate> certificates() throws MikeySakkeException {
    return Xml.descendants(response, "KmsCertificate").isEmpty()
        ? List.of()
        : CertificateXml.read(Xml.write(response));
  }

  /** The keys after a renewal, if the response brings one. The caller closes them. */
  public Optional<ClientKeys> renewed(ClientKeys present) throws MikeySakkeException {
    Optional<Element> transport =
        Xml.descendants(response, "NewTransportKey").stream().reduce((first, last) -> last);
    Optional<Element> integrity =
        Xml.descendants(response, "NewIntegrityKey").stream().reduce((first, last) -> last);
    if (transport.isEmpty() && integrity.isEmpty()) {
      return Optional.empty();
    }
    // A client that has no InK signs with its TrK, and so with the new one.
    Optional<Element> signing =
        integrity.or(
            () ->
                transport.filter(
                    unused -> present.integrityKeyId().equals(present.transportKeyId())));
    KeyId transportId =
        transport.isPresent() ? carriedId(transport.get()) : present.transportKeyId();
    KeyId integrityId = signing.isPresent() ? carriedId(signing.get()) : present.integrityKeyId();
    try (Secret trk =
            transport.isPresent()
                ? unwrap(transport.get(), present)
                : present.transportKey().copy();
        Secret ink =
            signing.isPresent() ? unwrap(signing.get(), present) : present.integrityKey().copy()) {
      if (trk.length() != TRK_OCTETS
          || (ink.length() != TRK_OCTETS && ink.length() != TRK_OCTETS / 2)) {
        throw malformed("a new TrK must have 32 octets, and a new InK 16 or 32");
      }
      return Optional.of(
          new ClientKeys(present.uri(), transportId, trk.copy(), integrityId, ink.copy()));
    }
  }

  private static Secret unwrap(Element holder, ClientKeys keys) throws MikeySakkeException {
    Element key = descend(holder, "EncryptedKey");
    if (!descend(key, "EncryptionMethod")
        .getAttribute("Algorithm")
        .equals(ResponseWriter.KEY_WRAP)) {
      throw new MikeySakkeException(
          Defect.UNSUPPORTED, "<" + holder.getLocalName() + "> is not wrapped with kw-aes256");
    }
    return keys.unwrap(base64(descend(descend(key, "CipherData"), "CipherValue")));
  }

  private static KeyId carriedId(Element holder) throws MikeySakkeException {
    byte[] id = base64(descend(descend(holder, "EncryptedKey"), "CarriedKeyName"));
    if (id.length != Integer.BYTES) {
      throw malformed("<CarriedKeyName> is not a 32-bit ID");
    }
    return new KeyId(ByteBuffer.wrap(id).getInt());
  }

  private static byte[] base64(Element element) throws MikeySakkeException {
    try {
      return Base64.getDecoder().decode(element.getTextContent().replaceAll("\\s", ""));
    } catch (IllegalArgumentException e) {
      throw malformed("<" + element.getLocalName() + "> is not base64");
    }
  }

  private static Element descend(Element parent, String name) throws MikeySakkeException {
    return Xml.child(parent, name)
        .orElseThrow(() -> malformed("<" + parent.getLocalName() + "> has no <" + name + ">"));
  }

  private static MikeySakkeException malformed(String detail) {
    return new MikeySakkeException(Defect.MALFORMED, detail);
  }
}
