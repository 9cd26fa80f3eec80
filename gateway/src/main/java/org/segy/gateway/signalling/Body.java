package org.segy.gateway.signalling;

import java.util.Locale;
import java.util.Optional;

/**
 * The body of a SIP message, or one part of it: exact octets, and the headers that describe them.
 */
public final class Body {
  public static final Body NONE = new Body(Headers.NONE, new byte[0]);

  private final Headers headers;
  private final byte[] octets;

  public Body(Headers headers, byte[] octets) {
    this.headers = headers;
    this.octets = octets.clone();
  }

  public static Body of(String contentType, byte[] octets) {
    return new Body(Headers.of("Content-Type", contentType), octets);
  }

  public Headers headers() {
    return headers;
  }

  public byte[] octets() {
    return octets.clone();
  }

  public boolean isEmpty() {
    return octets.length == 0;
  }

  /** The media type in lower case, without parameters; empty if there is none. */
  public String mediaType() {
    return contentType().value().toLowerCase(Locale.ROOT);
  }

  public boolean is(String mediaType) {
    return mediaType().equalsIgnoreCase(mediaType);
  }

  public HeaderValue contentType() {
    return HeaderValue.parse(headers.first("Content-Type").orElse(""));
  }

  public Body with(String header, String value) {
    return new Body(headers.without(header).with(header, value), octets);
  }

  Optional<String> contentId() {
    return headers.first("Content-ID").map(id -> HeaderValue.parse(id).uri());
  }

  boolean isXml() {
    return mediaType().endsWith("+xml") || mediaType().endsWith("/xml");
  }

  /** Leaves out the octets, which can hold keys. */
  @Override
  public String toString() {
    return "Body[" + octets.length + " octets]";
  }
}
