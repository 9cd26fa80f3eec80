package org.segy.kms.holder;

import java.time.Instant;

/**
 * The token's word that a node's audit chain had a certain head. Seals are numbered without gaps,
 * so one that is taken away is missed.
 *
 * @param number the last record that it covers
 * @param link that record's link, in hex
 * @param time by the key holder's clock, to the millisecond
 * @param tag in hex
 */
public record AuditSeal(long serial, long number, String link, Instant time, String tag) {}
