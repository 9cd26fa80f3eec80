/** What the gateway does before it reports that it is ready. */
@NullMarked
package org.segy.gateway.selftest;

import org.jspecify.annotations.NullMarked;
