package org.segy.gateway.mcdata.files;

import org.segy.gateway.policy.RefusedException;

/** A file that is read a little at a time. */
@FunctionalInterface
interface Source {
  /** Gives fewer octets than were asked for only at the end. */
  byte[] read(int count) throws RefusedException;

  /** Where a file is written a little at a time. */
  @FunctionalInterface
  interface Sink {
    void write(byte[] octets) throws RefusedException;
  }

  default void copyTo(Sink sink) throws RefusedException {
    for (byte[] octets = read(SpoolFile.CHUNK); octets.length > 0; octets = read(SpoolFile.CHUNK)) {
      sink.write(octets);
    }
  }
}
