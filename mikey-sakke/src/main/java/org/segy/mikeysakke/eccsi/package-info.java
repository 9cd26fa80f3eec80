/** Identity-based signatures (RFC 6507) on P-256 with SHA-256, KMS side included. */
@NullMarked
package org.segy.mikeysakke.eccsi;

import org.jspecify.annotations.NullMarked;
