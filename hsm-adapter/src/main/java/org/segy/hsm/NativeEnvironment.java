package org.segy.hsm;

import com.sun.jna.Function;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import java.util.Map;

/** The environment that C code sees. Java can read it, but has no way to change it. */
final class NativeEnvironment {
  private NativeEnvironment() {}

  /** Work for which the variables must be set. */
  interface Action<T, E extends Exception> {
    T run() throws E;
  }

  /**
   * Sets the variables, and keeps other modules from changing them until the action ends. They stay
   * set afterwards, for a module that reads them late.
   */
  static <T, E extends Exception> T with(Map<String, String> variables, Action<T, E> action)
      throws E, HsmUnavailableException {
    if (variables.isEmpty()) {
      return action.run();
    }
    synchronized (NativeEnvironment.class) {
      for (Map.Entry<String, String> variable : variables.entrySet()) {
        set(variable.getKey(), variable.getValue());
      }
      return action.run();
    }
  }

  private static void set(String name, String value) throws HsmUnavailableException {
    Function setenv = NativeLibrary.getInstance(Platform.C_LIBRARY_NAME).getFunction("setenv");
    if ((name + value).indexOf('\0') >= 0 || setenv.invokeInt(new Object[] {name, value, 1}) != 0) {
      throw new HsmUnavailableException(
          "\"" + name + "\" cannot be set in the token's environment; correct its name or value");
    }
  }
}
