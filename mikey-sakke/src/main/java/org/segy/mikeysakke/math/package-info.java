/** Constant-time arithmetic for SAKKE and ECCSI. Internal: it may change in any release. */
@NullMarked
package org.segy.mikeysakke.math;

import org.jspecify.annotations.NullMarked;
