/** Outside files, outside programs and a clock, for tests. */
@NullMarked
package org.segy.testing;

import org.jspecify.annotations.NullMarked;
