/** The signalling hop to each peer: its addresses and dialect, and its protection under the SPK. */
@NullMarked
package org.segy.gateway.hops;

import org.jspecify.annotations.NullMarked;
