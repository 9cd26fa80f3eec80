package org.segy.lab.pool;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.locks.LockSupport;
import org.segy.gateway.runtime.Resources;
import org.segy.gateway.runtime.Workers;

/** A way to a server on loopback that can be cut. Then nothing passes, and nobody is told. */
public final class Cable implements AutoCloseable {
  private static final long POLL_NANOS = 10_000_000;

  private final Resources sockets = new Resources();
  private final ServerSocket entry =
      sockets.add(new ServerSocket(0, 50, InetAddress.getLoopbackAddress()));
  private volatile boolean cut;

  Cable(int serverPort) throws IOException {
    inBackground(
        () -> {
          while (!entry.isClosed()) {
            connect(sockets.add(entry.accept()), serverPort);
          }
        });
  }

  String hostAndPort() {
    return "127.0.0.1:" + entry.getLocalPort();
  }

  public void setCut(boolean isCut) {
    cut = isCut;
  }

  private void connect(Socket client, int serverPort) throws IOException {
    try {
      Socket server = sockets.add(new Socket(InetAddress.getLoopbackAddress(), serverPort));
      inBackground(() -> carry(client, server));
      inBackground(() -> carry(server, client));
    } catch (IOException e) {
      client.close();
    }
  }

  private void carry(Socket from, Socket to) throws IOException {
    try (from;
        to) {
      to.setTcpNoDelay(true);
      byte[] buffer = new byte[8192];
      for (int length = 0; length >= 0; ) {
        to.getOutputStream().write(buffer, 0, length);
        length = from.getInputStream().read(buffer);
        while (cut && !entry.isClosed()) {
          LockSupport.parkNanos(POLL_NANOS);
        }
      }
    }
  }

  @FunctionalInterface
  private interface Carrier {
    void run() throws IOException;
  }

  private static void inBackground(Carrier carrier) {
    Runnable task =
        () -> {
          try {
            carrier.run();
          } catch (IOException e) {
            // One end has gone, and the other learns of it from its closed socket.
          }
        };
    Workers.daemons("cable").newThread(task).start();
  }

  @Override
  public void close() {
    sockets.close();
  }
}
