package org.segy.gateway.sip;

import gov.nist.javax.sip.message.SIPRequest;
import java.io.IOException;
import java.io.UncheckedIOException;

/** JAIN-SIP loads hundreds of classes for its first message. */
public final class Parsers {
  private Parsers() {}

  /** Writes and reads a request and its response. Nothing is sent. */
  public static void warmUp() {
    SipAddress address = SipAddress.parse("sip:192.0.2.1");
    SIPRequest request = Draft.options(address, address).toJain(address).orElseThrow();
    read(request.encodeAsBytes("UDP")).toRequest();
    read(request.createResponse(200).encodeAsBytes("UDP")).toResponse();
  }

  private static Message read(byte[] octets) {
    try {
      return Message.parse(Frame.ofDatagram(octets, octets.length)).orElseThrow();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
