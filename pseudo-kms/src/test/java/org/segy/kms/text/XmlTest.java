package org.segy.kms.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.segy.mikeysakke.MikeySakkeException;
import org.w3c.dom.Element;

class XmlTest {
  @Test
  void aMarkOutranksTheDeclarationWhichOutranksUtf8() throws MikeySakkeException {
    String xml = "<?xml version='1.0' encoding='%s'?><a>ü</a>";
    for (byte[] octets :
        List.of(
            xml.formatted("UTF-8").getBytes(UTF_16),
            xml.formatted("UTF-16").getBytes(UTF_8),
            xml.formatted("ISO-8859-1").getBytes(ISO_8859_1),
            ("\uFEFF\r\n" + xml.formatted("ISO-8859-1")).getBytes(UTF_8))) {
      assertThat(Xml.parse(octets).getTextContent()).isEqualTo("ü");
    }
  }

  @Test
  void childrenAreFoundByLocalNameAndMustBeSingle() throws MikeySakkeException {
    Element root = parse("<a xmlns:p='urn:p'><p:b> x<!-- -->y </p:b><c/><p:c/></a>");

    assertThat(Xml.text(root, "b")).contains("xy");
    assertThat(Xml.text(root, "d")).isEmpty();
    assertThatThrownBy(() -> Xml.child(root, "c")).hasMessage("<a> has more than one <c>");
  }

  @Test
  void textStaysTextWhenWritten() throws MikeySakkeException {
    String text = "</b>&]]>\"ü" + "&".repeat(200_000);
    Element root = Xml.newRoot("urn:p", "p:a");
    Xml.appendText(root, "b", text);

    Element read = Xml.child(Xml.parse(Xml.write(root)), "b").orElseThrow();

    assertThat(read.getTextContent()).isEqualTo(text);
    assertThat(read.getNamespaceURI()).isEqualTo("urn:p");
  }

  @Test
  void onlyParseAllReadsJoinedDocuments() throws MikeySakkeException {
    byte[] joined = "<?xml version='1.0'?><a/>\n\uFEFF<?xml version='1.0'?><b/>".getBytes(UTF_8);

    assertThat(Xml.parseAll(joined)).extracting(Element::getLocalName).containsExactly("a", "b");
    assertThatThrownBy(() -> Xml.parse(joined)).hasMessageContaining("line 2");
    for (String faulty : List.of("", "words", "<a/>words", "<!DOCTYPE a><a/><b/>")) {
      assertThatThrownBy(() -> Xml.parseAll(faulty.getBytes(UTF_8)))
          .hasMessageContaining("bad XML");
    }
  }

  @Test
  void limits() throws MikeySakkeException {
    assertThat(parse(nested(Xml.MAX_DEPTH)).getLocalName()).isEqualTo("a");
    assertThatThrownBy(() -> parse(nested(Xml.MAX_DEPTH + 1))).hasMessageContaining("64 deep");
    assertThatThrownBy(() -> parse("<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>"))
        .hasMessageContaining("a DTD is not allowed");
    assertThatThrownBy(() -> Xml.parse(new byte[Xml.MAX_OCTETS + 1]))
        .hasMessageContaining("16 MiB");
    assertThatThrownBy(() -> parse("<a>" + "<b c=''/>".repeat(Xml.MAX_NODES / 2) + "</a>"))
        .hasMessageContaining("600,000 elements and attributes");
  }

  private static String nested(int depth) {
    return "<a>".repeat(depth) + "</a>".repeat(depth);
  }

  private static Element parse(String xml) throws MikeySakkeException {
    return Xml.parse(xml.getBytes(UTF_8));
  }
}
