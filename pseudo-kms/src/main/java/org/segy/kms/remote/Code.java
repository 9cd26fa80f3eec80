package org.segy.kms.remote;

import java.net.ProtocolException;
import java.util.stream.Stream;

/** All that can be said over the socket. The numbers are the protocol; see docs/key-holder.md. */
enum Code {
  // What the gateway may ask.
  STATUS(1),
  OPEN(2),
  SIGN(3),
  SEAL(4),
  UNSEAL(5),
  SEAL_AUDIT(6),
  CHECK_AUDIT_SEAL(7),
  LATEST_AUDIT_SEAL(8),
  CEREMONIES(9),
  CREDENTIALS(10),
  PROVISION(11),
  // How the key holder answers.
  DONE(128),
  UNAVAILABLE(129),
  NOT_SERVED(130),
  DEFECT(131);

  final int number;

  Code(int number) {
    this.number = number;
  }

  static Code of(int number) throws ProtocolException {
    return Stream.of(values())
        .filter(code -> code.number == number)
        .findAny()
        .orElseThrow(() -> new ProtocolException("unknown code " + number));
  }
}
