/** Tells a group's home which far members take part in its calls (TS 24.379 clause 9). */
@NullMarked
package org.segy.gateway.affiliation;

import org.jspecify.annotations.NullMarked;
