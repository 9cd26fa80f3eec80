/** SRTP and SRTCP (RFC 3711, RFC 7714) on the JDK's ciphers. No class here is thread-safe. */
@NullMarked
package org.segy.gateway.media.srtp;

import org.jspecify.annotations.NullMarked;
