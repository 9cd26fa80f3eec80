package org.segy.gateway.mcdata;

import org.segy.gateway.signalling.Headers;
import org.segy.gateway.signalling.McInfo;

/**
 * All of a MESSAGE's headers and XML that crosses.
 *
 * @param details its request type and client ID
 * @param hopsLeft its Max-Forwards
 */
record Envelope(Kind kind, Address address, McInfo details, Headers headers, int hopsLeft) {
  Envelope {
    details = details.only(McInfo.Field.TYPE, McInfo.Field.CLIENT_ID);
    headers = headers.only("Resource-Priority", "Priority");
  }
}
