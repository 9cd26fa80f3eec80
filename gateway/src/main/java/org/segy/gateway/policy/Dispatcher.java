package org.segy.gateway.policy;

import java.util.Set;

/**
 * The SIP proxies in front of a pool. Their word is taken on who sent a request.
 *
 * @param peers the only ones that they may speak for
 */
public record Dispatcher(PeerTls tls, Set<String> peers) {}
