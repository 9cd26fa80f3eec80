/** A statistical search for timing that depends on a secret. */
@NullMarked
package org.segy.bench.timing;

import org.jspecify.annotations.NullMarked;
