package org.segy.fuzz;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.segy.gateway.http.RewrapBodyTarget;
import org.segy.gateway.media.RtpTarget;
import org.segy.gateway.sip.OriginTarget;
import org.segy.gateway.sip.SipTarget;
import org.segy.kms.remote.KeyHolderTarget;
import org.segy.mikeysakke.mikey.KeyParametersTarget;

/** Every target, by name. */
final class Targets {
  private static final Map<String, Callable<Target<?>>> ALL = new LinkedHashMap<>();

  static {
    ALL.put("sip", SipTarget::new);
    ALL.put("origin", OriginTarget::new);
    ALL.put("sdp", SdpTarget::new);
    ALL.put("multipart", MultipartTarget::new);
    ALL.put("mikey", MikeyTarget::new);
    ALL.put("key-parameters", KeyParametersTarget::new);
    ALL.put("pasted", PastedTarget::new);
    ALL.put("mc-xml", McXmlTarget::new);
    ALL.put("xml-protection", XmlProtectionTarget::new);
    ALL.put("rtp", RtpTarget::new);
    ALL.put("floor", FloorTarget::new);
    ALL.put("kms", KmsTarget::new);
    ALL.put("groups", GroupsTarget::new);
    ALL.put("config", ConfigTarget::new);
    ALL.put("rewrap-body", RewrapBodyTarget::new);
    ALL.put("key-holder", KeyHolderTarget::new);
    ALL.put("share", ShareTarget::new);
    ALL.put("mcdata", McDataTarget::new);
    ALL.put("kms-interface", KmsInterfaceTarget::new);
    ALL.put("spk", SpkTarget::new);
  }

  private Targets() {}

  static List<String> names() {
    return List.copyOf(ALL.keySet());
  }

  static Target<?> named(String name) throws Exception {
    return Objects.requireNonNull(ALL.get(name), name).call();
  }
}
