package org.segy.kms.holder;

/**
 * What a sealed record is, so that it cannot be passed off as another.
 *
 * @param kind such as {@code gmk}
 * @param name which one of that kind
 */
public record RecordContext(String kind, String name) {}
