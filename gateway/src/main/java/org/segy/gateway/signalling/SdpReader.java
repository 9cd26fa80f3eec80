package org.segy.gateway.signalling;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Text;

/** Reads an SDP. Errors never quote an attribute, since one can hold a key. */
final class SdpReader {
  private static final int MAX_LINES = 512;
  private static final int MAX_SECTIONS = 16;
  private static final int MAX_PAYLOAD_TYPE = 127;
  private static final Pattern MEDIA =
      Pattern.compile("m=([\\w-]+) +(\\d{1,5})(?:/\\d+)? +([\\w/-]+) +([\\x21-\\x7e][ -~]{0,511})");
  private static final Pattern ENCODING =
      Pattern.compile("[\\w.+-]{1,64}/[1-9]\\d{0,6}(/\\d{1,2})?");
  private static final Pattern PARAMETERS = Pattern.compile("[ -~]{1,512}");

  private SdpReader() {}

  /** The lines of the session, or of one media section. */
  private record Block(List<String> lines) {
    List<String> all(String prefix) {
      return lines.stream()
          .filter(line -> line.regionMatches(true, 0, prefix, 0, prefix.length()))
          .map(line -> line.substring(prefix.length()).strip())
          .toList();
    }

    Optional<String> first(String prefix) {
      return all(prefix).stream().findFirst();
    }

    /** The values of an attribute that start with a word, such as a payload type, without it. */
    List<String> all(String prefix, String word) {
      return new Block(all(prefix)).all(word + " ");
    }

    Optional<Direction> direction() {
      return Arrays.stream(Direction.values())
          .filter(direction -> all("a=" + direction.attribute()).contains(""))
          .findFirst();
    }
  }

  static Sdp read(String text) throws RefusedException {
    List<Block> blocks = blocks(text);
    Block session = blocks.get(0);
    List<MediaSection> sections = new ArrayList<>();
    List<String> keyMessages = session.all("a=key-mgmt:", "mikey");
    for (Block block : blocks.subList(1, blocks.size())) {
      MediaSection section = section(block, session);
      List<String> own = block.all("a=key-mgmt:", "mikey");
      if (section instanceof MediaSection.Speech
          && sections.stream().noneMatch(MediaSection.Speech.class::isInstance)
          && !own.isEmpty()) {
        keyMessages = own;
      }
      sections.add(section);
    }
    return new Sdp(sections, keyMessage(keyMessages));
  }

  private static List<Block> blocks(String text) throws RefusedException {
    List<String> lines =
        text.lines()
            .map(String::strip)
            .filter(line -> !line.isEmpty())
            .limit(MAX_LINES + 1)
            .toList();
    if (lines.isEmpty() || !lines.get(0).equals("v=0")) {
      throw malformed("does not start with v=0");
    }
    List<Block> blocks = new ArrayList<>();
    for (String line : lines) {
      if (blocks.isEmpty() || line.startsWith("m=")) {
        blocks.add(new Block(new ArrayList<>()));
      }
      blocks.get(blocks.size() - 1).lines().add(line);
    }
    if (lines.size() > MAX_LINES || blocks.size() > 1 + MAX_SECTIONS) {
      throw malformed("has more than " + MAX_LINES + " lines or " + MAX_SECTIONS + " m= lines");
    }
    return blocks;
  }

  private static MediaSection section(Block block, Block session) throws RefusedException {
    Matcher media = MEDIA.matcher(block.lines().get(0));
    if (!media.matches()) {
      throw malformed("has a bad media line " + Text.quote(block.lines().get(0)));
    }
    String kind = media.group(1);
    int port = port(media.group(2));
    String protocol = media.group(3);
    List<String> formats = List.of(media.group(4).split(" +"));
    boolean secure = protocol.equalsIgnoreCase("RTP/SAVP");
    if (port != 0 && kind.equals("audio") && (secure || protocol.equalsIgnoreCase("RTP/AVP"))) {
      InetSocketAddress rtp = new InetSocketAddress(address(block, session), port);
      return new MediaSection.Speech(
          rtp,
          rtcp(block, rtp),
          secure,
          codecs(block, formats),
          block.direction().or(session::direction).orElse(Direction.SEND_RECEIVE),
          millis(block, "a=ptime:"),
          millis(block, "a=maxptime:"),
          block.all("a=crypto:").stream()
              .flatMap(line -> CryptoLine.parse(line).stream())
              .toList());
    } else if (port != 0
        && kind.equals("application")
        && protocol.equalsIgnoreCase("udp")
        && formats.get(0).equalsIgnoreCase("MCPTT")) {
      return new MediaSection.Floor(
          new InetSocketAddress(address(block, session), port),
          FloorParameters.parse(String.join(";", block.all("a=fmtp:", "MCPTT"))));
    }
    return new MediaSection.Declined(kind, protocol, formats.get(0));
  }

  private static InetAddress address(Block block, Block session) throws RefusedException {
    return connection(
        block
            .first("c=")
            .or(() -> session.first("c="))
            .orElseThrow(() -> malformed("has no c= line")));
  }

  private static InetAddress connection(String text) throws RefusedException {
    return IpLiteral.parse(text.replaceFirst("(?i)^IN +IP[46] +", ""))
        .orElseThrow(() -> malformed("names " + Text.quote(text) + " where an IP address is due"));
  }

  /** RFC 3605, or else the next port. */
  private static InetSocketAddress rtcp(Block block, InetSocketAddress rtp)
      throws RefusedException {
    String[] words = block.first("a=rtcp:").orElse("" + (rtp.getPort() + 1)).split(" +", 2);
    return new InetSocketAddress(
        words.length == 2 ? connection(words[1]) : rtp.getAddress(), port(words[0]));
  }

  private static int port(String digits) throws RefusedException {
    if (!digits.matches("\\d{1,5}") || Integer.parseInt(digits) > 0xffff) {
      throw malformed("has a bad port " + Text.quote(digits));
    }
    return Integer.parseInt(digits);
  }

  /** A format that is not described cannot be agreed on, and is left out. */
  private static List<Codec> codecs(Block block, List<String> formats) throws RefusedException {
    List<Codec> codecs = new ArrayList<>();
    Set<Integer> seen = new HashSet<>();
    for (String format : formats) {
      if (!format.matches("\\d{1,3}") || Integer.parseInt(format) > MAX_PAYLOAD_TYPE) {
        throw malformed("has a bad payload type " + Text.quote(format));
      }
      int type = Integer.parseInt(format);
      if (!seen.add(type)) {
        continue;
      }
      Optional<String> parameters =
          block.all("a=fmtp:", format).stream().filter(PARAMETERS.asMatchPredicate()).findFirst();
      block.all("a=rtpmap:", format).stream()
          .filter(ENCODING.asMatchPredicate())
          .findFirst()
          .or(() -> Optional.ofNullable(Codec.STATIC.get(type)))
          .ifPresent(encoding -> codecs.add(new Codec(type, encoding, parameters)));
    }
    return List.copyOf(codecs);
  }

  private static Optional<Integer> millis(Block block, String prefix) {
    return block.first(prefix).filter(digits -> digits.matches("\\d{1,4}")).map(Integer::valueOf);
  }

  private static Optional<byte[]> keyMessage(List<String> found) throws RefusedException {
    if (found.stream().distinct().count() > 1) {
      throw malformed("has two different a=key-mgmt:mikey lines");
    }
    try {
      return found.stream().findFirst().map(Base64.getDecoder()::decode);
    } catch (IllegalArgumentException e) {
      throw malformed("has an a=key-mgmt:mikey line that is not base64");
    }
  }

  private static RefusedException malformed(String fault) {
    return new RefusedException(Refusal.MALFORMED, "the SDP " + fault);
  }
}
