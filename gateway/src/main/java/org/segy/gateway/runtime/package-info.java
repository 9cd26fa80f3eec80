/** Threads, and the orderly release of what start-up opened. */
@NullMarked
package org.segy.gateway.runtime;

import org.jspecify.annotations.NullMarked;
