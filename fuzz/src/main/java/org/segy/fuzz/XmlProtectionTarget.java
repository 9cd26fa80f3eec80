package org.segy.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.McInfo;
import org.segy.gateway.signalling.McService;
import org.segy.gateway.signalling.Multipart;
import org.segy.gateway.signalling.ResourceLists;
import org.segy.gateway.signalling.XmlProtection;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyType;

/** Signed and encrypted XML parts. Unsigned input is decrypted, so that mutations get that far. */
final class XmlProtectionTarget implements Target<List<Body>> {
  private final XmlProtection encrypting = protection(XmlProtection.Mode.CONFIDENTIALITY);
  private final XmlProtection signing = protection(XmlProtection.Mode.INTEGRITY);

  private static XmlProtection protection(XmlProtection.Mode mode) {
    return new XmlProtection(Examples.key(KeyType.SPK), Examples.USER, List.of(), Set.of(mode));
  }

  @Override
  public List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>();
    Body info = McInfo.EMPTY.with(McInfo.Field.CALLING_USER, Examples.USER).toBody(McService.MCPTT);
    for (Body part : List.of(info, ResourceLists.toBody(List.of(Examples.USER)))) {
      for (XmlProtection protection : List.of(encrypting, signing)) {
        Body body = Multipart.join(protection.add(List.of(part)));
        String type = body.headers().first("Content-Type").orElseThrow();
        seeds.addAll(Target.texts(type + "\n" + new String(body.octets(), UTF_8)));
      }
    }
    return seeds;
  }

  @Override
  public List<Body> parse(byte[] input) throws RefusedException {
    List<Body> parts = MultipartTarget.split(input);
    return (parts.size() > 1 ? signing : encrypting).remove(parts);
  }

  @Override
  public void check(List<Body> opened) throws MikeySakkeException {
    for (Body part : opened) {
      if (part.mediaType().endsWith("+xml")) {
        Xml.parse(part.octets());
      }
    }
  }
}
