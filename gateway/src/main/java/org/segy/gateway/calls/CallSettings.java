package org.segy.gateway.calls;

import java.util.List;
import java.util.Map;
import org.segy.gateway.hops.HopSettings;
import org.segy.gateway.media.MediaSettings;
import org.segy.gateway.sip.SipAddress;

/**
 * The configuration of SIP and media.
 *
 * @param peers those that have a SIP address, by name
 */
public record CallSettings(
    List<SipAddress> listeners, MediaSettings media, Map<String, HopSettings> peers) {}
