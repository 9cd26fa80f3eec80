package org.segy.bench.media;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** rtpengine in user space, with as many threads as ours, driven by its "ng" protocol. */
final class Rtpengine extends Relay {
  private static final Pattern CRYPTO =
      Pattern.compile("a=crypto:(\\d+) " + SUITE + " inline:(\\S+)");
  private static final Pattern PORT = Pattern.compile("m=audio (\\d+) ");
  private static final int ATTEMPTS = 60;

  private final InetSocketAddress control;
  private final DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());

  Rtpengine() throws IOException {
    this(freePort());
  }

  private Rtpengine(int controlPort) throws IOException {
    super(
        new ProcessBuilder(
            "rtpengine",
            "--config-file=none",
            "--foreground",
            "--log-stderr",
            "--log-level=2",
            "--table=-1",
            "--num-threads=" + SegyRelay.SETTINGS.threads(),
            "--interface=127.0.0.1",
            "--listen-ng=127.0.0.1:" + controlPort,
            "--port-min=25000",
            "--port-max=29999",
            "--timeout=600"));
    control = new InetSocketAddress(InetAddress.getLoopbackAddress(), controlPort);
    socket.setSoTimeout(500);
  }

  @Override
  Stream connect(int talkerPort, int listenerPort) throws IOException {
    String call = bencode("call-id", "call-" + listenerPort, "from-tag", "talker", "DTLS", "off");
    String offer =
        ask(
            "offer-" + listenerPort,
            call
                + bencode("command", "offer", "transport-protocol", "RTP/SAVP")
                + bencode("sdp", sdp(talkerPort, "RTP/AVP")));
    Matcher offered = find(CRYPTO, offer);
    String ourKey = Base64.getEncoder().encodeToString(new byte[SUITE.keyAndSaltOctets()]);
    String crypto = "a=crypto:" + offered.group(1) + " " + SUITE + " inline:" + ourKey + "\r\n";
    String answer =
        ask(
            "answer-" + listenerPort,
            call
                + bencode("command", "answer", "to-tag", "listener")
                + bencode("sdp", sdp(listenerPort, "RTP/SAVP") + crypto));
    int port = Integer.parseInt(find(PORT, answer).group(1));
    return new Stream(port, Base64.getDecoder().decode(offered.group(2)));
  }

  /** Repeats a request until it is answered, which also waits for rtpengine to start. */
  private String ask(String cookie, String entries) throws IOException {
    byte[] request = (cookie + " d" + entries + "e").getBytes(US_ASCII);
    for (int attempt = 1; ; attempt++) {
      socket.send(new DatagramPacket(request, request.length, control));
      try {
        return replyTo(cookie);
      } catch (SocketTimeoutException e) {
        if (attempt == ATTEMPTS || !process.isAlive()) {
          throw new IOException("rtpengine does not answer", e);
        }
      }
    }
  }

  private String replyTo(String cookie) throws IOException {
    while (true) {
      DatagramPacket datagram = new DatagramPacket(new byte[8192], 8192);
      socket.receive(datagram);
      String reply = new String(datagram.getData(), 0, datagram.getLength(), US_ASCII);
      if (reply.startsWith(cookie + " ")) {
        return reply;
      }
    }
  }

  private static Matcher find(Pattern pattern, String reply) throws IOException {
    Matcher matcher = pattern.matcher(reply);
    if (!matcher.find()) {
      throw new IOException("rtpengine answered: " + reply);
    }
    return matcher;
  }

  private static String sdp(int port, String protocol) {
    return String.join(
        "\r\n",
        "v=0",
        "o=- 1 1 IN IP4 127.0.0.1",
        "s=-",
        "c=IN IP4 127.0.0.1",
        "t=0 0",
        "m=audio " + port + " " + protocol + " 97",
        "a=rtpmap:97 AMR-WB/16000",
        "");
  }

  private static String bencode(String... strings) {
    StringBuilder encoded = new StringBuilder();
    for (String string : strings) {
      encoded.append(string.length()).append(':').append(string);
    }
    return encoded.toString();
  }

  private static int freePort() throws IOException {
    try (DatagramSocket probe = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      return probe.getLocalPort();
    }
  }

  @Override
  public void close() {
    socket.close();
    super.close();
  }
}
