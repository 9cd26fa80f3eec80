package org.segy.gateway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.LoggingEvent;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.slf4j.event.KeyValuePair;

class JsonLinesTest {
  @Test
  void anyEventIsOneLineAfterItsPriority() throws IOException {
    Logger logger = (Logger) LoggerFactory.getLogger("org.segy.Some");
    String forged = "a\"}\n<0>{\"level\":\"info";
    LoggingEvent event =
        new LoggingEvent(
            "",
            logger,
            Level.WARN,
            "from {}",
            new IOException("two\nlines"),
            new Object[] {forged});
    event.addKeyValuePair(new KeyValuePair("peer", "fire"));
    event.addKeyValuePair(new KeyValuePair("level", "debug"));

    String line = new JsonLines(true).doLayout(event);

    assertThat(line).startsWith("<4>{").hasLineCount(1);
    JsonNode json = new ObjectMapper().readTree(line.substring(3));
    assertThat(json.get("message").asText()).isEqualTo("from " + forged);
    assertThat(json.get("level").asText()).isEqualTo("warn");
    assertThat(json.get("peer").asText()).isEqualTo("fire");
    assertThat(json.get("error").asText()).contains("IOException: two\nlines");
  }
}
