/** What the benchmarks share: clocks and statistics. */
@NullMarked
package org.segy.bench;

import org.jspecify.annotations.NullMarked;
