/** Reads I_MESSAGEs in the forms that people bring them, and explains them. */
@NullMarked
package org.segy.gateway.inspect;

import org.jspecify.annotations.NullMarked;
