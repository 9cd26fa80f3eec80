/** Simulated group management servers and their subscribers, which write and read their own XML. */
@NullMarked
package org.segy.lab.groups;

import org.jspecify.annotations.NullMarked;
