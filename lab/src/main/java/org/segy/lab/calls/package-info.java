/**
 * Simulated MC and legacy systems that make calls on real sockets, with a SIP stack of their own.
 */
@NullMarked
package org.segy.lab.calls;

import org.jspecify.annotations.NullMarked;
