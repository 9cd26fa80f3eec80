package org.segy.gateway.sip;

/** A path to an authenticated peer: a connection, or a pair of UDP addresses (RFC 5626 3.1). */
interface Flow {
  SipAddress local();

  SipAddress remote();

  boolean isOpen();

  /** Never blocks. False if the message certainly will not be sent. */
  boolean send(byte[] message);

  /** Runs a task on the loop if the flow closes before the result is cancelled. */
  SipLoop.Timer whenClosed(Runnable task);

  /** The flow that a dialog takes from a request that came on this one. */
  default Flow ofDialog() {
    return this;
  }
}
