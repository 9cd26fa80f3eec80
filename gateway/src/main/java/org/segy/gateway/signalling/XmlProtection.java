package org.segy.gateway.signalling;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyDerivation;
import org.segy.mikeysakke.keys.TransportedKey;
import org.w3c.dom.Element;

/**
 * Protects the XML parts of SIP messages on the hop to one peer (TS 33.180 9.3). It is safe on any
 * thread.
 */
public final class XmlProtection implements AutoCloseable {
  /** The two protections are switched separately. */
  public enum Mode {
    CONFIDENTIALITY,
    INTEGRITY
  }

  private final Set<Mode> modes;
  private final List<Secret> confidentialityKeys;
  private final List<Secret> integrityKeys;
  private final XmlEncryption encryption;
  private final XmlIntegrity integrity;

  /**
   * The standard derives the keys from a user's ID, and defines none for an SPK, so each side
   * derives them from a name of its choosing.
   *
   * @param spk borrowed
   * @param ownName what the gateway's keys are derived from
   * @param peerNames what else the peer's may be derived from
   */
  public XmlProtection(
      TransportedKey spk, String ownName, List<String> peerNames, Set<Mode> modes) {
    List<String> names = Stream.concat(Stream.of(ownName), peerNames.stream()).distinct().toList();
    this.modes = Set.copyOf(modes);
    confidentialityKeys =
        names.stream()
            .map(name -> KeyDerivation.xmlConfidentialityKey(spk.key(), spk.id(), name))
            .toList();
    integrityKeys =
        names.stream()
            .map(name -> KeyDerivation.xmlIntegrityKey(spk.key(), spk.id(), name))
            .toList();
    encryption =
        new XmlEncryption(spk.id().octets(), confidentialityKeys.get(0), confidentialityKeys);
    integrity = new XmlIntegrity(spk.id().octets(), integrityKeys.get(0), integrityKeys);
  }

  /** Encrypts and then signs parts that the gateway has written. */
  public List<Body> add(List<Body> parts) {
    List<Body> encrypted = new ArrayList<>();
    for (Body part : parts) {
      encrypted.add(part.isXml() && modes.contains(Mode.CONFIDENTIALITY) ? encrypt(part) : part);
    }
    return modes.contains(Mode.INTEGRITY) ? integrity.sign(encrypted) : encrypted;
  }

  /** Verifies and then decrypts. With integrity on, an XML part that is not signed is refused. */
  public List<Body> remove(List<Body> parts) throws RefusedException {
    List<Body> opened = new ArrayList<>();
    for (Body part : modes.contains(Mode.INTEGRITY) ? integrity.verify(parts) : parts) {
      if (!part.is(XmlIntegrity.MEDIA_TYPE)) {
        opened.add(part.isXml() ? decrypt(part) : part);
      }
    }
    return opened;
  }

  private Body encrypt(Body part) {
    try {
      Element root = Xml.parse(part.octets());
      return encryption.encrypt(root) ? new Body(part.headers(), Xml.write(root)) : part;
    } catch (MikeySakkeException e) {
      throw new IllegalArgumentException("cannot protect " + part.mediaType(), e);
    }
  }

  private Body decrypt(Body part) throws RefusedException {
    Element root;
    try {
      root = Xml.parse(part.octets());
    } catch (MikeySakkeException e) {
      throw new RefusedException(e);
    }
    try {
      return encryption.decrypt(root) ? new Body(part.headers(), Xml.write(root)) : part;
    } catch (MikeySakkeException e) {
      // The parser's message could quote the plaintext.
      throw XmlEncryption.failure("an encrypted element, or what it holds, is malformed");
    }
  }

  @Override
  public void close() {
    confidentialityKeys.forEach(Secret::close);
    integrityKeys.forEach(Secret::close);
  }
}
