/** The XML of group management (TS 24.481): octets in, values out. */
@NullMarked
package org.segy.gateway.groups.documents;

import org.jspecify.annotations.NullMarked;
