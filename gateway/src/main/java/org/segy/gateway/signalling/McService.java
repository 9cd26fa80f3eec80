package org.segy.gateway.signalling;

/** The MC services. Their SIP headers and info bodies differ only in a name. */
public enum McService {
  MCPTT("mcptt", "", "session-type"),
  MCDATA("mcdata", "", "request-type"),
  MCDATA_SDS("mcdata", ".sds", "request-type"),
  MCDATA_FD("mcdata", ".fd", "request-type");

  private final String prefix;
  private final String feature;
  private final String typeElement;

  McService(String prefix, String feature, String typeElement) {
    this.prefix = prefix;
    this.feature = feature;
    this.typeElement = typeElement;
  }

  /** The media type of the body that {@link McInfo} reads. */
  public String infoType() {
    return "application/vnd.3gpp." + prefix + "-info+xml";
  }

  /** The parameters of a Contact header, from the first semicolon. */
  public String featureTags() {
    return ";" + serviceTag() + ";" + icsiTag();
  }

  /** What marks a server's request outside a dialog as one of this service. */
  public Headers requestHeaders() {
    return Headers.of("Accept-Contact", "*;" + serviceTag() + ";require;explicit")
        .with("Accept-Contact", "*;" + icsiTag() + ";require;explicit")
        .with("P-Asserted-Service", icsi());
  }

  String prefix() {
    return prefix;
  }

  String typeElement() {
    return typeElement;
  }

  private String icsi() {
    return "urn:urn-7:3gpp-service.ims.icsi." + prefix + feature;
  }

  private String serviceTag() {
    return "+g.3gpp." + prefix + feature;
  }

  // Upper-case escapes: there are servers that compare the text.
  private String icsiTag() {
    return "+g.3gpp.icsi-ref=\"" + icsi().replace(":", "%3A") + "\"";
  }
}
