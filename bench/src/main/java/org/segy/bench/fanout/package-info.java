/** Keys large groups through the running service. */
@NullMarked
package org.segy.bench.fanout;

import org.jspecify.annotations.NullMarked;
