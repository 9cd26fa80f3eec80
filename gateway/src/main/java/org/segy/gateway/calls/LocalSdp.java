package org.segy.gateway.calls;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.segy.gateway.signalling.Body;
import org.segy.gateway.signalling.MediaSection;
import org.segy.gateway.signalling.Sdp;

/**
 * The gateway's SDP towards one peer. Its media lines keep their places, and its version changes
 * exactly when it does (RFC 3264 8). A session refresh reads it from the loop, so it is locked.
 */
final class LocalSdp {
  private final InetAddress address;
  private final long sessionId = ThreadLocalRandom.current().nextInt(Integer.MAX_VALUE);
  private long version = 1;
  private byte[] lastSent = new byte[0];
  private List<MediaSection> agreed = List.of();

  LocalSdp(InetAddress address) {
    this.address = address;
  }

  /** Our sections in the places that a template gives them. Its other sections are declined. */
  static List<MediaSection> arrange(
      List<MediaSection> template, MediaSection.Speech speech, Optional<MediaSection.Floor> floor) {
    List<MediaSection> sections = new ArrayList<>();
    for (MediaSection place : template) {
      if (place instanceof MediaSection.Speech && !sections.contains(speech)) {
        sections.add(speech);
      } else if (place instanceof MediaSection.Floor
          && floor.isPresent()
          && !sections.contains(floor.get())) {
        sections.add(floor.get());
      } else {
        sections.add(place.declined());
      }
    }
    return sections;
  }

  synchronized Body write(List<MediaSection> sections, Optional<byte[]> keyMessage) {
    Sdp sdp = new Sdp(sections, keyMessage);
    Body body = sdp.toBody(address, sessionId, version);
    if (lastSent.length > 0 && !Arrays.equals(body.octets(), lastSent)) {
      body = sdp.toBody(address, sessionId, ++version);
    }
    lastSent = body.octets();
    return body;
  }

  synchronized void agree(List<MediaSection> sections) {
    agreed = sections;
  }

  /** Empty until an offer has been answered. */
  synchronized List<MediaSection> agreed() {
    return agreed;
  }

  synchronized Body current() {
    return write(agreed, Optional.empty());
  }
}
