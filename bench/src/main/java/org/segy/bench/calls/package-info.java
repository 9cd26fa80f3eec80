/** Calls through {@code segy serve}: their set-up time, their memory, and the soak. */
@NullMarked
package org.segy.bench.calls;

import org.jspecify.annotations.NullMarked;
