/** The HTTPS interface for peers, and the plain one for monitoring. */
@NullMarked
package org.segy.gateway.http;

import org.jspecify.annotations.NullMarked;
