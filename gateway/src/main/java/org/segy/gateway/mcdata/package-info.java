/** Carries short data, files and LMR key management between peers. */
@NullMarked
package org.segy.gateway.mcdata;

import org.jspecify.annotations.NullMarked;
