/** Nodes that share a store: which may join, which are alive, and which does the shared work. */
@NullMarked
package org.segy.gateway.pool;

import org.jspecify.annotations.NullMarked;
