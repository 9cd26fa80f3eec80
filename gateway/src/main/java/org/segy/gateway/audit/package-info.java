/** The record of every crossing and refusal. */
@NullMarked
package org.segy.gateway.audit;

import org.jspecify.annotations.NullMarked;
