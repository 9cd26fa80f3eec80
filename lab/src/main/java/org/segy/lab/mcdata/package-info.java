/** Simulated MCData clients and file storage. */
@NullMarked
package org.segy.lab.mcdata;

import org.jspecify.annotations.NullMarked;
