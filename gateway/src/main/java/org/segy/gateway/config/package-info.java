/** Reads the configuration file, the only source of trust and policy. */
@NullMarked
package org.segy.gateway.config;

import org.jspecify.annotations.NullMarked;
