/** The binary messages of MCData (TS 24.282 clause 15). */
@NullMarked
package org.segy.gateway.mcdata.wire;

import org.jspecify.annotations.NullMarked;
