/** What happens at run time, kept in SQL. No other package holds a statement. */
@NullMarked
package org.segy.gateway.store;

import org.jspecify.annotations.NullMarked;
