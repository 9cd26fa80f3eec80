package org.segy.gateway.policy;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Identities given one by one, by pattern, or both. */
public final class IdentitySet {
  private final Set<String> literals = new LinkedHashSet<>();
  private final List<IdentityPattern> wildcards = new ArrayList<>();

  public IdentitySet(Collection<IdentityPattern> patterns) {
    for (IdentityPattern pattern : patterns) {
      if (pattern.isLiteral()) {
        literals.add(pattern.text());
      } else {
        wildcards.add(pattern);
      }
    }
  }

  public boolean contains(String uri) {
    return literals.contains(uri) || wildcards.stream().anyMatch(pattern -> pattern.matches(uri));
  }

  /** Whether some identity in this set matches the pattern. */
  public boolean overlaps(IdentityPattern pattern) {
    if (pattern.isLiteral()) {
      return contains(pattern.text());
    }
    return wildcards.stream().anyMatch(pattern::overlaps)
        || literals.stream().anyMatch(pattern::matches);
  }

  /** The identities that are spelt out, in the order given. */
  public Set<String> literals() {
    return Collections.unmodifiableSet(literals);
  }

  public List<IdentityPattern> wildcards() {
    return Collections.unmodifiableList(wildcards);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof IdentitySet set
        && literals.equals(set.literals)
        && wildcards.equals(set.wildcards);
  }

  @Override
  public int hashCode() {
    return Objects.hash(literals, wildcards);
  }
}
