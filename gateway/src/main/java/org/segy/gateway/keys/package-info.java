/** Opens, checks and re-encrypts the keys that cross the boundary. */
@NullMarked
package org.segy.gateway.keys;

import org.jspecify.annotations.NullMarked;
