package org.segy.gateway.sip;

/** Two ends with no way between them, as to a removed peer. Whatever is sent fails at once. */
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
