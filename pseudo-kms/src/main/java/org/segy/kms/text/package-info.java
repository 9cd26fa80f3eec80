/** Text and XML as people and other systems write them. */
@NullMarked
package org.segy.kms.text;

import org.jspecify.annotations.NullMarked;
