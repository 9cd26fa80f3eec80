/** A pair of gateways on PostgreSQL behind Kamailio, for tests and the fail-over benchmark. */
@NullMarked
package org.segy.lab.pool;

import org.jspecify.annotations.NullMarked;
