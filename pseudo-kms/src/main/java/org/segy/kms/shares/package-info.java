/** The root, split among custodians. */
@NullMarked
package org.segy.kms.shares;

import org.jspecify.annotations.NullMarked;
