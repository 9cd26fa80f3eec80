/** The media relay beside rtpengine, turning plain RTP into SRTP. */
@NullMarked
package org.segy.bench.media;

import org.jspecify.annotations.NullMarked;
