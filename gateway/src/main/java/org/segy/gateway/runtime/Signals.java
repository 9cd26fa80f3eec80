package org.segy.gateway.runtime;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;

/** Unix signals. The JDK offers only sun.misc.Signal (JEP 260), which javac warns of if named. */
public final class Signals {
  private Signals() {}

  /**
   * Runs the action on a new thread each time that a signal, such as {@code HUP}, arrives.
   *
   * @return what puts the earlier handler back
   */
  public static AutoCloseable handle(String name, Runnable action) {
    try {
      Class<?> type = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      Method handle = type.getMethod("handle", type, handler);
      Object signal = type.getConstructor(String.class).newInstance(name);
      MethodHandle run =
          MethodHandles.publicLookup()
              .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
              .bindTo(action);
      Object ours =
          MethodHandleProxies.asInterfaceInstance(
              handler, MethodHandles.dropArguments(run, 0, type));
      Object earlier = handle.invoke(null, signal, ours);
      return () -> handle.invoke(null, signal, earlier);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("this Java runtime cannot handle SIG" + name, e);
    }
  }
}
