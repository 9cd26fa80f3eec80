/** What may cross the boundary, and the closed set of reasons for refusing. */
@NullMarked
package org.segy.gateway.policy;

import org.jspecify.annotations.NullMarked;
