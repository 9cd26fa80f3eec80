package org.segy.gateway.cli;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.classic.util.LevelToSyslogSeverity;
import ch.qos.logback.core.LayoutBase;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.temporal.ChronoUnit;
import java.util.Locale;

/** A log event as one line of JSON, with a member for each of its key-value pairs. */
final class JsonLines extends LayoutBase<ILoggingEvent> {
  private final boolean withPriority;

  JsonLines(boolean withPriority) {
    this.withPriority = withPriority;
  }

  @Override
  public String doLayout(ILoggingEvent event) {
    String logger = event.getLoggerName();
    ObjectNode line =
        JsonNodeFactory.instance
            .objectNode()
            .put("time", event.getInstant().truncatedTo(ChronoUnit.MILLIS).toString())
            .put("level", event.getLevel().toString().toLowerCase(Locale.ROOT))
            .put("logger", logger.substring(logger.lastIndexOf('.') + 1))
            .put("message", event.getFormattedMessage());
    if (event.getKeyValuePairs() != null) {
      event
          .getKeyValuePairs()
          .forEach(pair -> line.putIfAbsent(pair.key, line.textNode(String.valueOf(pair.value))));
    }
    if (event.getThrowableProxy() != null) {
      line.put("error", ThrowableProxyUtil.asString(event.getThrowableProxy()));
    }
    return (withPriority ? "<" + LevelToSyslogSeverity.convert(event) + ">" : "") + line + "\n";
  }
}
