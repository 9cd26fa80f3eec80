/** Throw-away SoftHSM and NSS tokens, and token faults, for tests and the demo. */
@NullMarked
package org.segy.hsm.testing;

import org.jspecify.annotations.NullMarked;
