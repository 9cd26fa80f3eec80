package org.segy.lab.calls;

import java.io.IOException;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.gateway.media.srtp.Suite;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.mikeysakke.mikey.OpenedMessage;

/**
 * A handset's PCK or SDES keys: the SDP lines that carry them, and their use in its {@link Voice}.
 */
public final class CallKeys {
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Site site;
  private final Voice voice;
  private final boolean isCaller;
  private @Nullable TransportedKey pck;
  private Suite suite = Suite.AES_CM_128_HMAC_SHA1_80;
  private String tag = "7";
  private String ownInline = "";
  private String theirInline = "";

  CallKeys(Site site, Voice voice, boolean isCaller) {
    this.site = site;
    this.voice = voice;
    this.isCaller = isCaller;
  }

  public TransportedKey pck() {
    return Objects.requireNonNull(pck);
  }

  /** Chooses the SDES suite, and has the next SDP carry a new key. */
  public void useSdes(Suite chosen) {
    suite = chosen;
    ownInline = "";
  }

  /** Makes the PCK, and gives the line that sends it. */
  String keyManagementLine(String from, String to) throws IOException {
    use(TransportedKey.random(KeyType.PCK, RANDOM));
    try {
      byte[] message = site.agency().send(from, to, site.gatewayKms(), pck(), Optional.empty());
      return "a=key-mgmt:mikey " + Base64.getEncoder().encodeToString(message) + "\n";
    } catch (MikeySakkeException e) {
      throw new IOException("cannot make an I_MESSAGE", e);
    }
  }

  String cryptoLine() {
    if (ownInline.isEmpty()) {
      ownInline =
          Secret.random(suite.keyAndSaltOctets(), RANDOM)
              .expose(Base64.getEncoder()::encodeToString);
      voice.sendWith(master(ownInline));
    }
    return "a=crypto:" + tag + " " + suite + " inline:" + ownInline + "\n";
  }

  /**
   * Takes whatever keys are in the gateway's SDP. An I_MESSAGE must be signed as the other user.
   */
  void read(String sdp, String from, String to) throws IOException {
    Optional<String> message = SipText.find("^a=key-mgmt:mikey (\\S+)", sdp);
    if (message.isPresent()) {
      byte[] octets = Base64.getDecoder().decode(message.get());
      try (OpenedMessage opened = site.agency().receive(octets, from, site.gatewayKms(), to)) {
        use(opened.key().copy());
      } catch (MikeySakkeException e) {
        throw new IOException(to + " cannot open the I_MESSAGE: " + e.getMessage(), e);
      }
    }
    String inline =
        SipText.find("^a=crypto:\\d+ " + suite + " inline:(\\S+)", sdp).orElse(theirInline);
    if (!inline.equals(theirInline)) {
      theirInline = inline;
      tag = SipText.find("^a=crypto:(\\d+) " + suite, sdp).orElseThrow();
      voice.receiveWith(master(inline));
    }
  }

  private void use(TransportedKey key) {
    pck = key;
    voice.sendWith(MasterKey.derive(key, isCaller ? 0 : 1));
    voice.receiveWith(MasterKey.derive(key, isCaller ? 1 : 0));
  }

  private MasterKey master(String inline) {
    return MasterKey.of(suite, Secret.takeFrom(Base64.getDecoder().decode(inline)), new byte[0]);
  }
}
