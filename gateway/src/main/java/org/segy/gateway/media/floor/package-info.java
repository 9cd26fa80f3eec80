/** MCPTT floor control (TS 24.380): its messages, and state machines that know no socket. */
@NullMarked
package org.segy.gateway.media.floor;

import org.jspecify.annotations.NullMarked;
