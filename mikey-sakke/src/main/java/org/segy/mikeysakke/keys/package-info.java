/** Identities, key periods, key IDs and key derivations (3GPP TS 33.180 Annexes F and G). */
@NullMarked
package org.segy.mikeysakke.keys;

import org.jspecify.annotations.NullMarked;
