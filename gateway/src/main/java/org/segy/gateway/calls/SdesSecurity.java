package org.segy.gateway.calls;

import java.security.SecureRandom;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.media.SpeechProtection;
import org.segy.gateway.media.srtp.MasterKey;
import org.segy.gateway.media.srtp.Suite;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.signalling.CryptoLine;
import org.segy.gateway.signalling.Sdp;
import org.segy.mikeysakke.Secret;

/**
 * SRTP with keys in the SDP (RFC 4568). The gateway's keys are random, and owe nothing to any MC
 * key. The peer may change its key during a call, but not the suite.
 */
final class SdesSecurity implements MediaSecurity {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final List<Suite> PREFERRED =
      List.of(Suite.AEAD_AES_128_GCM, Suite.AES_CM_128_HMAC_SHA1_80);

  private final Map<Suite, Secret> ownKeys = new EnumMap<>(Suite.class);
  private List<Suite> suites = PREFERRED;
  private int firstTag = 1;
  private SpeechProtection.@Nullable Sdes agreed;

  SdesSecurity() {
    PREFERRED.forEach(suite -> ownKeys.put(suite, Secret.random(suite.keyAndSaltOctets(), RANDOM)));
  }

  @Override
  public boolean isSecure() {
    return true;
  }

  @Override
  public void check(Sdp peers) throws RefusedException {
    choose(peers);
  }

  @Override
  public List<CryptoLine> crypto(Optional<Sdp> peersOffer) throws RefusedException {
    if (peersOffer.isPresent()) {
      CryptoLine chosen = choose(peersOffer.get());
      return List.of(line(chosen.tag(), Suite.valueOf(chosen.suite())));
    }
    return suites.stream().map(suite -> line(firstTag + suites.indexOf(suite), suite)).toList();
  }

  @Override
  public SpeechProtection agree(Sdp peers) throws RefusedException {
    CryptoLine chosen = choose(peers);
    Suite suite = Suite.valueOf(chosen.suite());
    suites = List.of(suite);
    firstTag = chosen.tag();
    eraseAgreed();
    try (Secret theirs = chosen.keyAndSalt()) {
      agreed =
          new SpeechProtection.Sdes(
              MasterKey.of(suite, ownKey(suite), new byte[0]),
              MasterKey.of(suite, theirs, chosen.mki()));
      return agreed;
    }
  }

  /** The peer's first line that will do. */
  private CryptoLine choose(Sdp peers) throws RefusedException {
    for (CryptoLine line : peers.speech().orElseThrow().crypto()) {
      try (Secret key = line.keyAndSalt()) {
        if (suites.stream()
            .anyMatch(
                suite ->
                    suite.name().equals(line.suite())
                        && suite.keyAndSaltOctets() == key.length())) {
          return line;
        }
      }
    }
    throw new RefusedException(
        Refusal.UNACCEPTABLE_MEDIA, "the SDP has no usable a=crypto line for " + suites);
  }

  private CryptoLine line(int tag, Suite suite) {
    return CryptoLine.of(tag, suite.name(), ownKey(suite));
  }

  private Secret ownKey(Suite suite) {
    return Objects.requireNonNull(ownKeys.get(suite));
  }

  private void eraseAgreed() {
    if (agreed != null) {
      agreed.send().close();
      agreed.receive().close();
    }
  }

  @Override
  public void close() {
    eraseAgreed();
    ownKeys.values().forEach(Secret::close);
  }
}
