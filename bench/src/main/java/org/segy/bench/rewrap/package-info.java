/** The cost of the cryptography in a re-wrap, beside wolfSSL and Bouncy Castle. */
@NullMarked
package org.segy.bench.rewrap;

import org.jspecify.annotations.NullMarked;
