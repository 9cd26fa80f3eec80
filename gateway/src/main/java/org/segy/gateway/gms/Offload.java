package org.segy.gateway.gms;

import java.util.function.Consumer;
import org.segy.gateway.calls.Steps;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.runtime.Workers;
import org.segy.gateway.sip.SipLoop;

/** Runs slow work on workers, and hands its outcome back to the SIP loop. */
record Offload(Workers workers, SipLoop loop) {
  <T> void run(Workers.Task<T> task, Consumer<T> done, Consumer<RefusedException> refused) {
    new Steps(loop).run(workers, task, done, refused);
  }
}
