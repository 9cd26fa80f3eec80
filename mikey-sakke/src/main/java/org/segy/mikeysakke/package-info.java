/** What every part of the library shares: secrets, and the ways in which input can be at fault. */
@NullMarked
package org.segy.mikeysakke;

import org.jspecify.annotations.NullMarked;
