/** Shared talkgroups: their rules, their keys, and the pseudo GMS. It knows no socket. */
@NullMarked
package org.segy.gateway.groups;

import org.jspecify.annotations.NullMarked;
