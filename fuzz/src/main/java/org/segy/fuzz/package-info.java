/**
 * Fuzz targets, and the program that runs them under Jazzer. The target of a package-private parser
 * is in that parser's package.
 */
@NullMarked
package org.segy.fuzz;

import org.jspecify.annotations.NullMarked;
