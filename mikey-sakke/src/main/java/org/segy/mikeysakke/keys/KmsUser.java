package org.segy.mikeysakke.keys;

/** One URI under one KMS in one key period: whom a key set is issued to. */
public record KmsUser(String uri, KmsDomain kms, long periodNumber) {
  public Uid uid() {
    return kms.uid(uri, periodNumber);
  }

  @Override
  public String toString() {
    return uri + " at " + kms.uri() + " in key period " + periodNumber;
  }
}
