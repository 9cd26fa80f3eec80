package org.segy.gateway.sip;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;

/** A peer's UDP address, and the listening socket that sends to it. */
record DatagramFlow(DatagramSocket socket, SipAddress local, SipAddress remote) implements Flow {
  DatagramFlow toPort(int port) {
    return new DatagramFlow(socket, local, remote.withPort(port));
  }

  @Override
  public boolean isOpen() {
    return true;
  }

  @Override
  public boolean send(byte[] message) {
    try {
      socket.send(new DatagramPacket(message, message.length, remote.resolve()));
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public SipLoop.Timer whenClosed(Runnable task) {
    return SipLoop.Timer.NONE;
  }
}
