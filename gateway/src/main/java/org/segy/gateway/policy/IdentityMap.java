package org.segy.gateway.policy;

import static org.segy.kms.text.Text.quote;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The names that one peer uses in place of MC service IDs, such as extensions or radio IDs.
 *
 * <p>Policy and audit deal only in MC service IDs. A name is translated as it arrives from the peer
 * and as it leaves for it, and an identity with no entry is the same on both sides.
 */
public final class IdentityMap {
  public static final IdentityMap NONE = new IdentityMap(Map.of());

  private final Map<String, String> entries;
  private final Direction toPeer = new Direction();
  private final Direction fromPeer = new Direction();

  /** Each entry maps an MC service ID to the peer's name. Both may hold one {@code *}. */
  public IdentityMap(Map<String, String> entries) {
    this.entries = Map.copyOf(entries);
    entries.forEach(
        (id, name) -> {
          if (stars(id) > 1 || stars(id) != stars(name)) {
            throw new IllegalArgumentException(
                quote(id) + " and " + quote(name) + " must have one * each, or none");
          }
          toPeer.add(new IdentityPattern(id), name);
          fromPeer.add(new IdentityPattern(name), id);
        });
  }

  /** What the peer calls an identity. */
  public String toPeer(String id) {
    return toPeer.translate(id).orElse(id);
  }

  /** Which identity the peer means by a name. */
  public String fromPeer(String name) {
    return find(name).orElse(name);
  }

  /** The identity behind a name, if the map has an entry for it. */
  public Optional<String> find(String name) {
    return fromPeer.translate(name);
  }

  /** The MC service IDs that the map spells out. */
  public Set<String> literals() {
    return Set.copyOf(toPeer.literals.keySet());
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof IdentityMap map && entries.equals(map.entries);
  }

  @Override
  public int hashCode() {
    return entries.hashCode();
  }

  private static long stars(String text) {
    return text.chars().filter(c -> c == '*').count();
  }

  private static final class Direction {
    private final Map<String, String> literals = new HashMap<>();
    private final Map<IdentityPattern, String> wildcards = new LinkedHashMap<>();

    void add(IdentityPattern from, String to) {
      boolean ambiguous =
          from.isLiteral()
              ? literals.put(from.text(), to) != null
              : wildcards.keySet().stream().anyMatch(from::overlaps);
      if (ambiguous) {
        throw new IllegalArgumentException(quote(from.text()) + " is mapped twice");
      }
      if (!from.isLiteral()) {
        wildcards.put(from, to);
      }
    }

    Optional<String> translate(String uri) {
      return Optional.ofNullable(literals.get(uri))
          .or(
              () ->
                  wildcards.entrySet().stream()
                      .filter(entry -> entry.getKey().matches(uri))
                      .findFirst()
                      .map(entry -> entry.getValue().replace("*", starred(entry.getKey(), uri))));
    }

    /** The part of a URI that the pattern's star stands for. */
    private static String starred(IdentityPattern pattern, String uri) {
      int star = pattern.text().indexOf('*');
      return uri.substring(star, uri.length() - (pattern.text().length() - star - 1));
    }
  }
}
