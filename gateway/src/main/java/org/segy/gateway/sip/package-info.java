/** SIP towards authenticated peers: sockets, JAIN-SIP's parser and transactions, and dialogs. */
@NullMarked
package org.segy.gateway.sip;

import org.jspecify.annotations.NullMarked;
