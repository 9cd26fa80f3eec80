/** How long a pool takes to recover from the loss of its owner. */
@NullMarked
package org.segy.bench.failover;

import org.jspecify.annotations.NullMarked;
