package org.segy.kms.shares;

import org.segy.mikeysakke.Secret;

/**
 * One custodian's share of a root. Closing it erases it.
 *
 * @param number from 1: the x of Shamir's scheme
 */
public record Share(Share.Label label, int number, Secret value) implements AutoCloseable {
  /**
   * What all the shares of one root have in common.
   *
   * @param set the start of the root's ID, in hex
   * @param fingerprint of the certificate that the root gave in this generation
   */
  public record Label(String set, int needed, int generation, String fingerprint) {}

  @Override
  public void close() {
    value.close();
  }
}
