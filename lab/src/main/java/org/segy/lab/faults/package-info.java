/**
 * Keeps calls and key changes in flight through a gateway while things go wrong, and checks what
 * must hold regardless. Every fault is done to the lab's own processes and simulators.
 */
@NullMarked
package org.segy.lab.faults;

import org.jspecify.annotations.NullMarked;
