package org.segy.gateway.sip;

import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.RawMessageChannel;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import java.net.InetAddress;
import java.util.function.Consumer;

/** What one JAIN-SIP transaction sends through. It has no say in where its messages go. */
final class JainChannel extends MessageChannel implements RawMessageChannel {
  private final Jain stack;
  private final Transport transport;
  private final Consumer<byte[]> sender;

  JainChannel(Jain stack, Transport transport, Consumer<byte[]> sender) {
    this.stack = stack;
    this.transport = transport;
    this.sender = sender;
  }

  @Override
  public void sendMessage(SIPMessage message) {
    sender.accept(message.encodeAsBytes(getTransport()));
  }

  @Override
  public void sendMessage(SIPMessage message, InetAddress address, int port) {
    sendMessage(message);
  }

  @Override
  protected void sendMessage(byte[] message, InetAddress address, int port, boolean reconnect) {
    sender.accept(message);
  }

  @Override
  public SIPTransactionStack getSIPStack() {
    return stack;
  }

  @Override
  public String getTransport() {
    return transport.name();
  }

  @Override
  public boolean isReliable() {
    return transport != Transport.UDP;
  }

  @Override
  public boolean isSecure() {
    return transport == Transport.TLS;
  }

  // The rest serves JAIN-SIP's own routing, which is not in use.

  @Override
  public void processMessage(SIPMessage message) {
    throw unused();
  }

  @Override
  public void close() {
    throw unused();
  }

  @Override
  public String getPeerAddress() {
    throw unused();
  }

  @Override
  protected InetAddress getPeerInetAddress() {
    return InetAddress.getLoopbackAddress(); // Only ever handed back to sendMessage.
  }

  @Override
  protected String getPeerProtocol() {
    throw unused();
  }

  @Override
  public int getPeerPort() {
    return 0;
  }

  @Override
  public int getPeerPacketSourcePort() {
    throw unused();
  }

  @Override
  public InetAddress getPeerPacketSourceAddress() {
    throw unused();
  }

  @Override
  public String getKey() {
    throw unused();
  }

  @Override
  public String getViaHost() {
    throw unused();
  }

  @Override
  public int getViaPort() {
    throw unused();
  }

  private static UnsupportedOperationException unused() {
    return new UnsupportedOperationException("JAIN-SIP does no routing here");
  }
}
