/** The back-to-back user agent: it joins a SIP session with one peer to a session with another. */
@NullMarked
package org.segy.gateway.calls;

import org.jspecify.annotations.NullMarked;
