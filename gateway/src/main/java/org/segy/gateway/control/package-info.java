/** The local socket through which commands reach the running service. */
@NullMarked
package org.segy.gateway.control;

import org.jspecify.annotations.NullMarked;
