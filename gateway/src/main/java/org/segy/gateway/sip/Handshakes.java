package org.segy.gateway.sip;

import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import javax.net.ssl.SSLSocket;
import org.segy.gateway.policy.RefusedException;

/** Mutual TLS. Anyone can start a handshake, so each has a deadline and their number is bounded. */
final class Handshakes {

  private static final Duration DEADLINE = Duration.ofSeconds(10);
  private static final int MAX_PENDING = 256;
  private static final int MAX_PENDING_PER_HOST = 16;

  private final SipTls tls;
  private final SipLoop loop;
  private final MeterRegistry meters;
  private final List<InetAddress> pending = new ArrayList<>();
  private final Complaints complaints = new Complaints();

  Handshakes(SipTls tls, SipLoop loop, MeterRegistry meters) {
    this.tls = tls;
    this.loop = loop;
    this.meters = meters;
  }

  /** Blocks until the server has proved to be that peer. */
  Socket asClient(Socket tcp, String peer, SipAddress remote) throws IOException {
    return shake(
        tcp,
        (SSLSocket)
            tls.client(peer)
                .getSocketFactory()
                .createSocket(tcp, remote.host(), remote.port(), true));
  }

  /** Takes a client that has proved to hold a certificate's key. */
  @FunctionalInterface
  interface Admitter {
    void admit(X509Certificate[] chain, Socket socket) throws RefusedException;
  }

  /** Returns at once. */
  void asServer(Socket tcp, Admitter then) {
    if (begin(tcp.getInetAddress())) {
      SipLoop.daemon("sip-handshake", () -> serve(tcp, then)).start();
    } else {
      Drop.OVERLOAD.count(meters);
      Network.closeQuietly(tcp);
    }
  }

  private void serve(Socket tcp, Admitter then) {
    InetAddress client = tcp.getInetAddress();
    try {
      SSLSocket socket = (SSLSocket) tls.server().getSocketFactory().createSocket(tcp, null, true);
      socket.setNeedClientAuth(true);
      var chain = shake(tcp, socket).getSession().getPeerCertificates();
      then.admit(Arrays.copyOf(chain, chain.length, X509Certificate[].class), socket);
    } catch (IOException | RefusedException | RuntimeException e) {
      Drop.TLS_HANDSHAKE.count(meters);
      Network.closeQuietly(tcp);
      complaints.add(
          "refused SIP over TLS from " + client.getHostAddress() + ": " + e.getMessage());
    } finally {
      end(client);
    }
  }

  static SSLSocket restrict(SSLSocket socket) {
    socket.setEnabledProtocols(new String[] {"TLSv1.3", "TLSv1.2"});
    socket.setEnabledCipherSuites(
        Arrays.stream(socket.getEnabledCipherSuites())
            .filter(suite -> suite.matches("TLS_(ECDHE_\\w+_WITH_)?(AES_\\d+_GCM|CHACHA20)_\\w+"))
            .toArray(String[]::new));
    return socket;
  }

  private SSLSocket shake(Socket tcp, SSLSocket socket) throws IOException {
    SipLoop.Timer deadline = loop.after(DEADLINE, () -> Network.closeQuietly(tcp));
    try {
      restrict(socket).startHandshake();
      return socket;
    } finally {
      deadline.cancel();
    }
  }

  private synchronized boolean begin(InetAddress client) {
    return pending.size() < MAX_PENDING
        && Collections.frequency(pending, client) < MAX_PENDING_PER_HOST
        && pending.add(client);
  }

  private synchronized void end(InetAddress client) {
    pending.remove(client);
  }
}
