package org.segy.gateway.config;

/** The configuration is at fault. The message starts with the file and, where known, the line. */
public final class ConfigException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public ConfigException(String message) {
    super(message);
  }
}
