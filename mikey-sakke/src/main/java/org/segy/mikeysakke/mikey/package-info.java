/** MIKEY-SAKKE messages (RFC 3830, RFC 6509) as 3GPP TS 33.180 Annex E profiles them. */
@NullMarked
package org.segy.mikeysakke.mikey;

import org.jspecify.annotations.NullMarked;
