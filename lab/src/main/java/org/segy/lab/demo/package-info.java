/** The demo: the real service between simulated neighbours, with every claim checked. */
@NullMarked
package org.segy.lab.demo;

import org.jspecify.annotations.NullMarked;
