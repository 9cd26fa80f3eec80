package org.segy.kms.protocol;

import static org.segy.kms.text.Text.quote;

import java.security.GeneralSecurityException;
import java.security.Key;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import javax.crypto.spec.SecretKeySpec;
import javax.xml.crypto.MarshalException;
import javax.xml.crypto.dsig.CanonicalizationMethod;
import javax.xml.crypto.dsig.DigestMethod;
import javax.xml.crypto.dsig.Reference;
import javax.xml.crypto.dsig.SignatureMethod;
import javax.xml.crypto.dsig.SignedInfo;
import javax.xml.crypto.dsig.Transform;
import javax.xml.crypto.dsig.XMLSignature;
import javax.xml.crypto.dsig.XMLSignatureException;
import javax.xml.crypto.dsig.XMLSignatureFactory;
import javax.xml.crypto.dsig.dom.DOMSignContext;
import javax.xml.crypto.dsig.dom.DOMValidateContext;
import javax.xml.crypto.dsig.keyinfo.KeyInfoFactory;
import javax.xml.crypto.dsig.spec.C14NMethodParameterSpec;
import javax.xml.crypto.dsig.spec.HMACParameterSpec;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyId;
import org.w3c.dom.Element;

/**
 * A KmsRequest or KmsResponse, bare or with the signature of the security extension beside it.
 *
 * <p>The element that is read is found by its place, and a signature counts only if it covers that
 * element. So a signed element that has been moved aside, or copied, gains nothing.
 */
public final class Envelope {
  private static final String SIGNED = "Signed";
  private static final String ID = "Id";
  private static final String OUR_ID = "xmldoc";
  private static final int HMAC_BITS = 256;
  private static final Set<String> CANONICALISATIONS =
      Set.of(
          CanonicalizationMethod.INCLUSIVE,
          CanonicalizationMethod.EXCLUSIVE,
          "http://www.w3.org/2006/12/xml-c14n11");

  private final Element content;
  private final Optional<Element> signature;

  /** The key that signs, on loan, and the ID of the InK or TrK that it is derived from. */
  public record SigningKey(KeyId id, Secret key) {}

  private Envelope(Element content, Optional<Element> signature) {
    this.content = content;
    this.signature = signature;
  }

  /** The name is that of the bare element. */
  public static Envelope read(byte[] xml, String name) throws MikeySakkeException {
    Element root = Xml.parse(xml);
    if (name.equals(root.getLocalName())) {
      return new Envelope(root, Optional.empty());
    } else if (!(SIGNED + name).equals(root.getLocalName())) {
      throw new MikeySakkeException(
          Defect.MALFORMED, "the document is a " + quote(root.getLocalName()) + ", not a " + name);
    }
    List<Element> signatures = Xml.children(root, "Signature");
    List<Element> contents = Xml.children(root, name);
    if (contents.size() != 1
        || signatures.size() > 1
        || Xml.children(root).size() != 1 + signatures.size()
        || Xml.descendants(root, name).size() != 1) {
      throw bad(
          "<" + SIGNED + name + "> must hold one <" + name + ">, one <Signature> and nothing else");
    }
    return new Envelope(contents.get(0), signatures.stream().findFirst());
  }

  /** The KmsRequest or KmsResponse. */
  public Element content() {
    return content;
  }

  public boolean isSigned() {
    return signature.isPresent();
  }

  /** What the signature calls its key, if there is one and it does. */
  public Optional<String> keyName() {
    return signature.stream()
        .flatMap(element -> Xml.children(element, "KeyInfo").stream())
        .flatMap(info -> Xml.children(info, "KeyName").stream())
        .map(name -> name.getTextContent().strip())
        .findFirst();
  }

  public static String keyName(KeyId id) {
    return Base64.getEncoder().encodeToString(id.octets());
  }

  /** Fails with {@code BAD_SIGNATURE} unless the content is signed under this key. */
  public void verify(Secret key) throws MikeySakkeException {
    Element element =
        signature.orElseThrow(() -> bad("the " + content.getLocalName() + " is not signed"));
    Set<String> covering = registerIds();
    DOMValidateContext context = new DOMValidateContext(hmacKey(key), element);
    try {
      XMLSignature parsed = XMLSignatureFactory.getInstance("DOM").unmarshalXMLSignature(context);
      // Checked first, because validating follows the reference and runs its transforms.
      if (!parsed.getObjects().isEmpty() || !followsProfile(parsed.getSignedInfo(), covering)) {
        throw bad(
            "the signature is not plain HMAC-SHA-256 over the whole " + content.getLocalName());
      } else if (!parsed.validate(context)) {
        throw bad("the signature does not verify: the key differs, or the document was changed");
      }
    } catch (MarshalException | XMLSignatureException | IllegalArgumentException e) {
      throw bad("the signature is malformed");
    }
  }

  /** Returns the reference URIs that take in the content. */
  private Set<String> registerIds() throws MikeySakkeException {
    Set<String> covering = new HashSet<>(Set.of(""));
    Set<String> seen = new HashSet<>();
    Element root = content.getOwnerDocument().getDocumentElement();
    for (Element each :
        Stream.concat(Stream.of(root), Xml.descendants(root, "*").stream()).toList()) {
      String id = each.getAttribute(ID);
      if (!id.isEmpty() && !seen.add(id)) {
        throw bad("two elements have the Id " + quote(id));
      }
      // Anything but a plain name might be taken for an XPointer.
      if ((each.isSameNode(content) || each.isSameNode(root)) && id.matches("[\\w.-]+")) {
        each.setIdAttribute(ID, true);
        covering.add("#" + id);
      }
    }
    return covering;
  }

  private static boolean followsProfile(SignedInfo info, Set<String> covering) {
    if (info.getReferences().size() != 1) {
      return false;
    }
    Reference reference = info.getReferences().get(0);
    return CANONICALISATIONS.contains(info.getCanonicalizationMethod().getAlgorithm())
        && info.getSignatureMethod().getAlgorithm().equals(SignatureMethod.HMAC_SHA256)
        && !(info.getSignatureMethod().getParameterSpec() instanceof HMACParameterSpec cut
            && cut.getOutputLength() != HMAC_BITS)
        && covering.contains(reference.getURI())
        && reference.getDigestMethod().getAlgorithm().equals(DigestMethod.SHA256)
        && reference.getTransforms().stream()
            .map(Transform::getAlgorithm)
            .allMatch(name -> name.equals(Transform.ENVELOPED) || CANONICALISATIONS.contains(name));
  }

  /** Writes a document's root, signed if there is a key. */
  static byte[] write(Element content, Optional<SigningKey> key) {
    if (key.isEmpty()) {
      return Xml.write(content);
    }
    content.setAttribute(ID, OUR_ID);
    Element wrapper = Xml.newRoot(CertificateXml.NAMESPACE, SIGNED + content.getLocalName());
    wrapper.appendChild(wrapper.getOwnerDocument().importNode(content, true));
    try {
      // Canonical XML takes in namespace declarations, which exist only once it has been written.
      Element root = Xml.parse(Xml.write(wrapper));
      Xml.children(root).get(0).setIdAttribute(ID, true);
      signature(key.get().id()).sign(new DOMSignContext(hmacKey(key.get().key()), root));
      return Xml.write(root);
    } catch (MikeySakkeException
        | GeneralSecurityException
        | MarshalException
        | XMLSignatureException e) {
      throw new IllegalStateException("cannot sign XML", e);
    }
  }

  private static XMLSignature signature(KeyId id) throws GeneralSecurityException {
    XMLSignatureFactory factory = XMLSignatureFactory.getInstance("DOM");
    KeyInfoFactory keyInfo = factory.getKeyInfoFactory();
    return factory.newXMLSignature(
        factory.newSignedInfo(
            factory.newCanonicalizationMethod(
                CanonicalizationMethod.INCLUSIVE, (C14NMethodParameterSpec) null),
            factory.newSignatureMethod(SignatureMethod.HMAC_SHA256, null),
            List.of(
                factory.newReference(
                    "#" + OUR_ID, factory.newDigestMethod(DigestMethod.SHA256, null)))),
        keyInfo.newKeyInfo(List.of(keyInfo.newKeyName(keyName(id)))));
  }

  private static Key hmacKey(Secret key) {
    return key.expose(octets -> new SecretKeySpec(octets, "HmacSHA256"));
  }

  private static MikeySakkeException bad(String detail) {
    return new MikeySakkeException(Defect.BAD_SIGNATURE, detail);
  }
}
