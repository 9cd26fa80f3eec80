/** KMS certificates and key sets, and their XML (3GPP TS 33.180 Annex D). */
@NullMarked
package org.segy.kms.certificate;

import org.jspecify.annotations.NullMarked;
