package org.segy.lab.kms;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.transform.Source;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.Schema;
import javax.xml.validation.SchemaFactory;
import org.segy.testing.Outside;

/** The schema of TS 33.180 D.3.5.1, with W3C's for signatures and encrypted keys. */
final class KmsSchema {
  private static final String END = "</xsd:schema>";

  /** The standard's schema imports this one, for a request's element that we never write. */
  private static final String REDIRECTS =
      """
      <schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:3gpp:ns:mcsecKMSKRR:1.0">
        <complexType name="KmsRedirectResponseType"/>
      </schema>""";

  private KmsSchema() {}

  static Schema load() throws Exception {
    String standard =
        new String(
                Files.readAllBytes(Outside.file("standards/ts33180-mcdata-and-kms-schema.txt")),
                UTF_8)
            .replace('\u00a0', ' ');
    Path w3c =
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .map(programs -> Path.of(programs, "../share/xml/xmltooling"))
            .filter(Files::isDirectory)
            .findFirst()
            .orElseThrow(() -> new IOException("xmltooling-schemas is missing; try bin/test"));
    SchemaFactory factory = SchemaFactory.newDefaultInstance();
    factory.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
    factory.setProperty(XMLConstants.ACCESS_EXTERNAL_SCHEMA, "file");
    return factory.newSchema(
        new Source[] {
          new StreamSource(w3c.resolve("xmldsig-core-schema.xsd").toFile()),
          new StreamSource(w3c.resolve("xenc-schema.xsd").toFile()),
          source(REDIRECTS),
          source(
              standard.substring(
                  standard.indexOf("<xsd:schema"), standard.indexOf(END) + END.length()))
        });
  }

  static Source source(String xml) {
    return new StreamSource(new StringReader(xml));
  }
}
