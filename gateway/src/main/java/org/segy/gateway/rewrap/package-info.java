/** Re-encrypts a key, or a document of keys, at the request of an operator or a peer. */
@NullMarked
package org.segy.gateway.rewrap;

import org.jspecify.annotations.NullMarked;
