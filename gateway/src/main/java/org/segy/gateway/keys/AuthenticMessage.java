package org.segy.gateway.keys;

import org.segy.gateway.policy.Peer;
import org.segy.mikeysakke.mikey.IMessage;

/**
 * An I_MESSAGE that is fresh, that a peer's KMS vouches for, and that is addressed to an identity
 * which the gateway stands in for. Whether its key may cross has yet to be decided.
 *
 * @param initiator the signer's MC service ID
 * @param responder the responder's MC service ID, which belongs to another peer
 * @param responderName what the message calls the responder, and so what its UID is made from
 */
public record AuthenticMessage(
    IMessage message, Peer from, String initiator, String responder, String responderName) {}
