/** Codecs for what SIP messages carry: headers, multipart, SDP and the protected MC XML bodies. */
@NullMarked
package org.segy.gateway.signalling;

import org.jspecify.annotations.NullMarked;
