/** Sakai-Kasahara key encryption (RFC 6508) with parameter set 1 (RFC 6509), KMS side included. */
@NullMarked
package org.segy.mikeysakke.sakke;

import org.jspecify.annotations.NullMarked;
