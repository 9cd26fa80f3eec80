/** The key holder: the one narrow way to every long-term secret. */
@NullMarked
package org.segy.kms.holder;

import org.jspecify.annotations.NullMarked;
