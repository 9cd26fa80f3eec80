/** Checks an installation, and says how to mend it. */
@NullMarked
package org.segy.gateway.doctor;

import org.jspecify.annotations.NullMarked;
