package org.segy.hsm;

import org.slf4j.LoggerFactory;
import org.xipki.pkcs11.wrapper.Logger;

/**
 * Keeps the IAIK wrapper off standard output. Its debug and trace lines show the arguments of
 * PKCS#11 calls, so no log level turns them on.
 */
final class WrapperLog implements Logger {
  private static final org.slf4j.Logger LOG = LoggerFactory.getLogger(WrapperLog.class);

  // Whatever matters also arrives as an exception, and is reported from there.
  @Override
  public void error(String format, Object... arguments) {
    LOG.debug(format, arguments);
  }

  @Override
  public void warn(String format, Object... arguments) {
    LOG.debug(format, arguments);
  }

  @Override
  public void info(String format, Object... arguments) {}

  @Override
  public void debug(String format, Object... arguments) {}

  @Override
  public void trace(String format, Object... arguments) {}

  @Override
  public boolean isWarnEnabled() {
    return LOG.isDebugEnabled();
  }

  @Override
  public boolean isInfoEnabled() {
    return false;
  }

  @Override
  public boolean isDebugEnabled() {
    return false;
  }

  @Override
  public boolean isTraceEnabled() {
    return false;
  }
}
