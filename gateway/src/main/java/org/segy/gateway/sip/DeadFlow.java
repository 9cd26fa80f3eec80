package org.segy.gateway.sip;

/** The way to a peer that has been removed. Whatever is still sent to it fails at once. */
record DeadFlow(SipAddress local, SipAddress remote) implements Flow {
  @Override
  public boolean isOpen() {
    return false;
  }

  @Override
  public boolean send(byte[] message) {
    return false;
  }

  @Override
  public SipLoop.Timer whenClosed(Runnable task) {
    return SipLoop.Timer.NONE;
  }
}
