/** Proves the arithmetic, and has it compiled, before a service takes its first request. */
@NullMarked
package org.segy.kms.selftest;

import org.jspecify.annotations.NullMarked;
