package org.segy.gateway.calls;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.segy.gateway.policy.Patch;

/** Keeps a {@link PatchLine} for each patch that is configured now. On the loop only. */
final class Patches {
  private final Function<Patch, PatchLine> newLine;
  private final Map<Patch, PatchLine> lines = new HashMap<>();

  Patches(Function<Patch, PatchLine> newLine) {
    this.newLine = newLine;
  }

  /** A patch with any setting changed is another patch. */
  void reconcile(Set<Patch> configured, boolean mayDial) {
    lines.forEach(
        (patch, line) -> {
          if (!configured.contains(patch)) {
            line.remove();
          }
        });
    lines.keySet().retainAll(configured);
    configured.forEach(patch -> lines.computeIfAbsent(patch, newLine).tend(mayDial));
  }
}
