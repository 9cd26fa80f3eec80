/** The key holder as a process of its own, behind a Unix socket. */
@NullMarked
package org.segy.kms.remote;

import org.jspecify.annotations.NullMarked;
