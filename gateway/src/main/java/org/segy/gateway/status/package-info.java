/** The state of a running gateway, as a page and as text. */
@NullMarked
package org.segy.gateway.status;

import org.jspecify.annotations.NullMarked;
