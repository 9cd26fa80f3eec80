/** Group management on the wire: subscriptions in both directions, XCAP, and regrouping. */
@NullMarked
package org.segy.gateway.gms;

import org.jspecify.annotations.NullMarked;
