/** The only code that knows PKCS#11: login, deadlines, recovery, the root key and TLS keys. */
@NullMarked
package org.segy.hsm;

import org.jspecify.annotations.NullMarked;
