package org.segy.gateway.signalling;

import java.io.ByteArrayInputStream;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import javax.crypto.spec.SecretKeySpec;
import javax.xml.crypto.MarshalException;
import javax.xml.crypto.OctetStreamData;
import javax.xml.crypto.URIDereferencer;
import javax.xml.crypto.URIReferenceException;
import javax.xml.crypto.dsig.CanonicalizationMethod;
import javax.xml.crypto.dsig.DigestMethod;
import javax.xml.crypto.dsig.Reference;
import javax.xml.crypto.dsig.SignatureMethod;
import javax.xml.crypto.dsig.SignedInfo;
import javax.xml.crypto.dsig.XMLSignature;
import javax.xml.crypto.dsig.XMLSignatureException;
import javax.xml.crypto.dsig.XMLSignatureFactory;
import javax.xml.crypto.dsig.dom.DOMSignContext;
import javax.xml.crypto.dsig.dom.DOMValidateContext;
import javax.xml.crypto.dsig.keyinfo.KeyInfoFactory;
import javax.xml.crypto.dsig.spec.C14NMethodParameterSpec;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.w3c.dom.Element;

/**
 * Integrity of a message's XML parts (TS 33.180 9.3.5): one more part, with a signature of each.
 */
final class XmlIntegrity {
  static final String MEDIA_TYPE = "application/vnd.3gpp.mcptt-signed+xml";

  private static final Set<String> CANONICALISATIONS =
      Set.of(CanonicalizationMethod.INCLUSIVE, CanonicalizationMethod.EXCLUSIVE);

  private final String keyName;
  private final Secret sendingKey;
  private final List<Secret> receivingKeys;

  /** Borrows the keys. */
  XmlIntegrity(byte[] keyId, Secret sendingKey, List<Secret> receivingKeys) {
    this.keyName = Base64.getEncoder().encodeToString(keyId);
    this.sendingKey = sendingKey;
    this.receivingKeys = receivingKeys;
  }

  /** The parts, with a Content-ID on each XML one, followed by their signatures. */
  List<Body> sign(List<Body> parts) {
    Element signatures = Xml.newRoot("urn:3gpp:ns:mcpttSignedDoc:1.0", "signatures");
    List<Body> signed = new ArrayList<>();
    for (Body part : parts) {
      if (part.isXml()) {
        String id = part.contentId().orElseGet(() -> UUID.randomUUID() + "@segy.invalid");
        appendSignature(signatures, "cid:" + id, part);
        signed.add(part.with("Content-ID", "<" + id + ">"));
      } else {
        signed.add(part);
      }
    }
    if (signatures.hasChildNodes()) {
      signed.add(Body.of(MEDIA_TYPE, Xml.write(signatures)));
    }
    return signed;
  }

  private void appendSignature(Element signatures, String uri, Body part) {
    XMLSignatureFactory factory = XMLSignatureFactory.getInstance("DOM");
    KeyInfoFactory keyInfo = factory.getKeyInfoFactory();
    DOMSignContext context = new DOMSignContext(hmacKey(sendingKey), signatures);
    context.setURIDereferencer(onlyFrom(Map.of(uri, part)));
    try {
      SignedInfo info =
          factory.newSignedInfo(
              factory.newCanonicalizationMethod(
                  CanonicalizationMethod.INCLUSIVE, (C14NMethodParameterSpec) null),
              factory.newSignatureMethod(SignatureMethod.HMAC_SHA256, null),
              List.of(
                  factory.newReference(uri, factory.newDigestMethod(DigestMethod.SHA256, null))));
      factory
          .newXMLSignature(info, keyInfo.newKeyInfo(List.of(keyInfo.newKeyName(keyName))))
          .sign(context);
    } catch (GeneralSecurityException | MarshalException | XMLSignatureException e) {
      throw new IllegalStateException("cannot sign XML", e);
    }
  }

  /** The parts without the signatures, provided that every XML part has a good one. */
  List<Body> verify(List<Body> parts) throws RefusedException {
    List<Body> content = parts.stream().filter(part -> !part.is(MEDIA_TYPE)).toList();
    Map<String, Body> byUri = new HashMap<>();
    for (Body part : content.stream().filter(Body::isXml).toList()) {
      String id = part.contentId().orElseThrow(() -> unsigned(part));
      if (byUri.put("cid:" + id, part) != null) {
        throw failure("two parts have the same Content-ID");
      }
    }
    Set<String> covered = new HashSet<>();
    for (Element signature : signatures(parts, byUri.size())) {
      covered.addAll(verify(signature, byUri));
    }
    for (Map.Entry<String, Body> part : byUri.entrySet()) {
      if (!covered.contains(part.getKey())) {
        throw unsigned(part.getValue());
      }
    }
    return content;
  }

  private static List<Element> signatures(List<Body> parts, int atMost) throws RefusedException {
    Optional<Body> part = Multipart.find(parts, MEDIA_TYPE);
    try {
      List<Element> found =
          part.isEmpty() ? List.of() : Xml.children(Xml.parse(part.get().octets()), "Signature");
      if (found.size() > atMost) {
        throw failure("there are more signatures than XML parts");
      }
      return found;
    } catch (MikeySakkeException e) {
      throw failure("the signature part is " + e.getMessage());
    }
  }

  /** Returns the URIs of the parts that the signature covers. */
  private List<String> verify(Element element, Map<String, Body> byUri) throws RefusedException {
    try {
      for (Secret key : receivingKeys) {
        DOMValidateContext context = new DOMValidateContext(hmacKey(key), element);
        context.setURIDereferencer(onlyFrom(byUri));
        // Read anew for each key: a signature object remembers its first verdict.
        XMLSignature signature =
            XMLSignatureFactory.getInstance("DOM").unmarshalXMLSignature(context);
        SignedInfo info = signature.getSignedInfo();
        if (!followsProfile(info)) {
          throw failure("a signature is not plain HMAC-SHA-256 over whole parts");
        } else if (signature.validate(context)) {
          return info.getReferences().stream().map(Reference::getURI).toList();
        }
      }
    } catch (MarshalException | XMLSignatureException | IllegalArgumentException e) {
      throw failure("a signature is malformed, or refers to no XML part of this message");
    }
    throw failure("a signature does not verify under the peer's SPK");
  }

  private static boolean followsProfile(SignedInfo info) {
    return CANONICALISATIONS.contains(info.getCanonicalizationMethod().getAlgorithm())
        && info.getSignatureMethod().getAlgorithm().equals(SignatureMethod.HMAC_SHA256)
        && info.getSignatureMethod().getParameterSpec() == null // No truncated HMAC.
        && info.getReferences().stream()
            .allMatch(
                reference ->
                    reference.getTransforms().isEmpty()
                        && reference.getDigestMethod().getAlgorithm().equals(DigestMethod.SHA256));
  }

  /** Stands in for the default, which would fetch files and URLs. */
  private static URIDereferencer onlyFrom(Map<String, Body> byUri) {
    return (reference, context) -> {
      Body part = byUri.get(String.valueOf(reference.getURI()));
      if (part == null) {
        throw new URIReferenceException("no such part");
      }
      return new OctetStreamData(new ByteArrayInputStream(part.octets()));
    };
  }

  private static Key hmacKey(Secret key) {
    return key.expose(octets -> new SecretKeySpec(octets, "HmacSHA256"));
  }

  private static RefusedException unsigned(Body part) {
    return failure("the " + part.mediaType() + " part is not signed");
  }

  private static RefusedException failure(String detail) {
    return new RefusedException(Refusal.BAD_XML_SIGNATURE, detail);
  }
}
