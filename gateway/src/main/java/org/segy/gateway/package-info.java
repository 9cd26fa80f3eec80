/** Puts the gateway's parts together, and starts them. */
@NullMarked
package org.segy.gateway;

import org.jspecify.annotations.NullMarked;
