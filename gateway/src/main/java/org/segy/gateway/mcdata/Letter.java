package org.segy.gateway.mcdata;

import java.util.List;
import org.segy.gateway.mcdata.wire.Signalling;
import org.segy.gateway.signalling.Body;

/**
 * One MESSAGE, free of its hop's protection and dialect.
 *
 * @param signalling with senders as MC service IDs; only notifications come several at a time
 * @param signed whether the sender has signed the signalling
 * @param parts payloads, an I_MESSAGE, an EAR or interworking data, all as on the wire
 */
record Letter(Envelope envelope, List<Signalling> signalling, boolean signed, List<Body> parts) {
  Kind kind() {
    return envelope.kind();
  }

  Address address() {
    return envelope.address();
  }

  List<Body> parts(String mediaType) {
    return parts.stream().filter(part -> part.is(mediaType)).toList();
  }
}
