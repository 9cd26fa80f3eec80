package org.segy.gateway.groups.documents;

import static org.segy.kms.text.Text.quote;

import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.RefusedException;
import org.segy.mikeysakke.keys.KeyType;

/**
 * One {@code GKTP} element, and its place in a document.
 *
 * @param temporary the temporary group of the {@code on-network-regrouped-GKTPs} that it is in
 * @param activation the attribute, which no signature covers
 * @param hex the I_MESSAGE
 */
public record Gktp(
    KeyType type, Optional<String> temporary, String id, Optional<Instant> activation, String hex) {
  public byte[] message() {
    return HexFormat.of().parseHex(hex);
  }

  /** Names the element in a refusal. */
  public String place() {
    return type
        + "-GKTPs/"
        + temporary.map(group -> "on-network-regrouped-GKTPs[" + quote(group) + "]/").orElse("")
        + "GKTP[id="
        + quote(id)
        + "]";
  }

  /** The same element for another reader. */
  public Gktp carrying(byte[] message, IdentityMap writer, IdentityMap reader) {
    return new Gktp(
        type,
        temporary.map(writer::fromPeer).map(reader::toPeer),
        id,
        activation,
        HexFormat.of().formatHex(message));
  }

  /** The refusal, with this element named in it. */
  public RefusedException named(RefusedException refusal) {
    return new RefusedException(refusal.reason(), place() + ": " + refusal.getMessage());
  }

  @Override
  public String toString() {
    return place();
  }
}
