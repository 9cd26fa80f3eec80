package org.segy.gateway.groups.documents;

/** What holds for a group as a whole (TS 24.481 7.2.8). */
public record Traits(
    boolean disabled,
    boolean preArranged,
    boolean protectsMedia,
    boolean protectsFloorControl,
    boolean multicastFloorControl) {}
