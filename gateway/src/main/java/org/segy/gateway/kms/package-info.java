/** The KMS interface (TS 33.180 Annex D), as a server and as a client. */
@NullMarked
package org.segy.gateway.kms;

import org.jspecify.annotations.NullMarked;
