package org.segy.lab.groups;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.security.SecureRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.Schema;
import javax.xml.validation.SchemaFactory;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.TransportedKey;
import org.segy.testing.Outside;
import org.w3c.dom.NodeList;

/** Documents as a GMS writes them, and the schemas of TS 24.481. */
final class Samples {
  private static final SecureRandom RANDOM = new SecureRandom();

  private Samples() {}

  static TransportedKey newKey(KeyType type) {
    return TransportedKey.random(type, RANDOM);
  }

  static String group(String uri, String extensions, String... members) {
    String entries =
        Stream.of(members)
            .map(member -> "<entry uri=\"" + member + "\"/>")
            .collect(Collectors.joining());
    return """
        <?xml version="1.0" encoding="UTF-8"?>
        <group xmlns="urn:oma:xml:poc:list-service" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
               xmlns:g="urn:3gpp:ns:mcpttGroupInfo:1.0">
          <list-service uri="%s"><list>%s</list>%s</list-service>
        </group>
        """
        .formatted(uri, entries, extensions);
  }

  static byte[] keys(String uri, String gktps) {
    return """
        <group xmlns="urn:oma:xml:poc:list-service" xmlns:k="urn:3gpp:ns:mcpttGKTP:1.0">
          <list-service uri="%s"><k:GKTPs><k:GMK-GKTPs>%s</k:GMK-GKTPs></k:GKTPs></list-service>
        </group>
        """
        .formatted(uri, gktps)
        .getBytes(UTF_8);
  }

  /** Checks the first {@code GKTPs} in some XML against the schema that has activationtime. */
  static void validateKeys(String xml) throws Exception {
    validate(xml, "GKTPs", schemaText("ts24481-gktp-activation-time.txt"));
  }

  static void validateRegrouped(String xml) throws Exception {
    // OMA's schemas are not among the standards, and only the speech element needs one.
    String schema =
        schemaText("ts24481-group-and-gktp-documents.txt")
            .replaceAll("<xs:import [^>]*>|<xs:element name=\"mcptt-speech\"[^>]*>", "");
    validate(xml, "on-network-regrouped", schema);
  }

  private static String schemaText(String file) throws IOException {
    String text = new String(Files.readAllBytes(Outside.file("standards/" + file)), UTF_8);
    return text.substring(text.indexOf("<xs:schema"), text.indexOf("</xs:schema>"))
            .replace("[...]", "")
            .replace('\u00a0', ' ')
        + "</xs:schema>";
  }

  private static void validate(String xml, String element, String schemaText) throws Exception {
    Schema schema =
        SchemaFactory.newDefaultInstance()
            .newSchema(new StreamSource(new StringReader(schemaText)));
    NodeList found = Xml.parse(xml.getBytes(UTF_8)).getElementsByTagNameNS("*", element);
    assertThat(found.getLength()).isPositive();
    schema.newValidator().validate(new DOMSource(found.item(0)));
  }
}
