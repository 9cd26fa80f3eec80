package org.segy.kms.holder;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import org.segy.kms.holder.KmsSettings.CacheBounds;
import org.segy.mikeysakke.keys.KeyPeriod;
import org.segy.mikeysakke.keys.UidForm;

/** The pseudo-KMS that the frozen fixture describes. */
final class Example {
  static final String URI = "segy.agency.example";
  static final KmsSettings KMS = kms(URI, 1, KmsSettings.DEFAULT_CACHE);
  static final StandIn ALICE = new StandIn("sip:alice@radio.example", 1, 1500, UidForm.RAW);
  static final RecordContext RECORD = new RecordContext("gmk", "sip:ops@police.example");

  private Example() {}

  static KmsSettings kms(String uri, int generation, CacheBounds cache) {
    return new KmsSettings(
        uri,
        new KeyPeriod(2_592_000, 0),
        generation,
        Optional.empty(),
        Optional.empty(),
        List.of("radio.example"),
        cache);
  }

  static byte[] frozen(String name) {
    try (InputStream in = Example.class.getResourceAsStream("version-1.properties")) {
      Properties values = new Properties();
      values.load(in);
      return HexFormat.of().parseHex(values.getProperty(name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
