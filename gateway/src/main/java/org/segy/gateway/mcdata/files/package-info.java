/** Fetches, re-protects and hosts the files that MCData distributes over HTTP. */
@NullMarked
package org.segy.gateway.mcdata.files;

import org.jspecify.annotations.NullMarked;
