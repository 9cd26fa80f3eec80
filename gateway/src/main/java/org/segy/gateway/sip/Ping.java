package org.segy.gateway.sip;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.ProtocolException;
import java.net.Proxy;
import java.net.Socket;
import java.util.List;
import javax.net.ssl.SSLSocket;

/** One OPTIONS request from a port of its own, which fails with the very cause. It blocks. */
public final class Ping {
  private static final int PATIENCE_MILLIS = 5000;

  private Ping() {}

  /** Sends it from the local address that the service would use, and returns the first answer. */
  public static SipResponse send(
      SipPeer peer, SipAddress remote, List<SipAddress> listeners, SipTls tls) throws IOException {
    SipAddress local = peer.localEnd(remote, listeners).orElseThrow().withPort(0);
    if (remote.transport() == Transport.UDP) {
      return byDatagram(local, remote);
    }
    try (Socket tcp = new Socket(Proxy.NO_PROXY)) {
      tcp.bind(local.resolve());
      tcp.connect(remote.resolve(), PATIENCE_MILLIS);
      tcp.setSoTimeout(PATIENCE_MILLIS);
      Socket socket = remote.transport() == Transport.TLS ? secure(tcp, peer, remote, tls) : tcp;
      socket.getOutputStream().write(options(local.withPort(tcp.getLocalPort()), remote));
      InputStream in = new BufferedInputStream(socket.getInputStream());
      return response(Frame.read(in));
    }
  }

  private static Socket secure(Socket tcp, SipPeer peer, SipAddress remote, SipTls tls)
      throws IOException {
    var factory = tls.client(peer.name()).getSocketFactory();
    return Handshakes.restrict(
        (SSLSocket) factory.createSocket(tcp, remote.host(), remote.port(), true));
  }

  private static SipResponse byDatagram(SipAddress local, SipAddress remote) throws IOException {
    try (DatagramSocket socket = new DatagramSocket(local.resolve())) {
      socket.connect(remote.resolve());
      socket.setSoTimeout(PATIENCE_MILLIS);
      byte[] request = options(local.withPort(socket.getLocalPort()), remote);
      socket.send(new DatagramPacket(request, request.length));
      DatagramPacket answer = new DatagramPacket(new byte[0xffff], 0xffff);
      socket.receive(answer);
      return response(Frame.ofDatagram(answer.getData(), answer.getLength()));
    }
  }

  private static byte[] options(SipAddress local, SipAddress remote) {
    return Draft.options(local, remote)
        .toJain(local)
        .orElseThrow()
        .encodeAsBytes(local.transport().name());
  }

  private static SipResponse response(Frame frame) throws ProtocolException {
    return Message.parse(frame)
        .filter(message -> frame.head().startsWith("SIP/"))
        .orElseThrow(() -> new ProtocolException("the answer is not a SIP response"))
        .toResponse();
  }
}
