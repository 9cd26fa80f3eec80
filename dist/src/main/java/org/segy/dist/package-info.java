/** Writes the man page and the shell completion when the packages are built. */
@NullMarked
package org.segy.dist;

import org.jspecify.annotations.NullMarked;
