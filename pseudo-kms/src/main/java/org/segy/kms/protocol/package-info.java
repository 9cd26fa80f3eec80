/** The requests and responses of the KMS interface (TS 33.180 Annex D), and their signatures. */
@NullMarked
package org.segy.kms.protocol;

import org.jspecify.annotations.NullMarked;
