/** The segy command. Results go to standard output, and everything else to standard error. */
@NullMarked
package org.segy.gateway.cli;

import org.jspecify.annotations.NullMarked;
