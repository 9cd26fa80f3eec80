/** The media relay: speech, RTCP and floor control between the two legs of a call. */
@NullMarked
package org.segy.gateway.media;

import org.jspecify.annotations.NullMarked;
