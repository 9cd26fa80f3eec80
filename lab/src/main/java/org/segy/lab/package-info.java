/** Simulated agencies, and a real gateway for them to talk to. */
@NullMarked
package org.segy.lab;

import org.jspecify.annotations.NullMarked;
