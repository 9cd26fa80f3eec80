package org.segy.kms.certificate;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.segy.kms.text.Text;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.Defect;
import org.segy.mikeysakke.MikeySakkeException;
import org.w3c.dom.Element;

/** The typed children of one element, read by local name and in any order. */
record Fields(Element element) {
  private static final int MAX_URI_LENGTH = 2048;

  /** Turns the content of a field into a value. */
  @FunctionalInterface
  interface Decoder<F, T> {
    T decode(F content) throws MikeySakkeException;
  }

  /** Every element with a name, whatever envelopes are around it. There is at least one. */
  static List<Fields> findAll(byte[] xml, String name) throws MikeySakkeException {
    List<Element> roots = Xml.parseAll(xml);
    List<Fields> found = new ArrayList<>();
    roots.forEach(root -> collect(root, name, found));
    if (!found.isEmpty()) {
      return found;
    }
    List<Fields> errors = new ArrayList<>();
    roots.forEach(root -> collect(root, "KmsError", errors));
    String missing = "there is no <" + name + "> in the " + Text.quote(roots.get(0).getLocalName());
    throw malformed(
        errors.isEmpty()
            ? missing + " document"
            : "the KMS answered with the error "
                + Text.quote(errors.get(0).optional("ErrorMsg").orElse("")));
  }

  private static void collect(Element element, String name, List<Fields> found) {
    if (name.equals(element.getLocalName())) {
      found.add(new Fields(element));
    } else {
      Xml.children(element).forEach(child -> collect(child, name, found));
    }
  }

  Optional<String> optional(String name) throws MikeySakkeException {
    return Xml.text(element, name).filter(text -> !text.isEmpty());
  }

  String text(String name) throws MikeySakkeException {
    return optional(name)
        .orElseThrow(() -> malformed("<" + element.getLocalName() + "> has no <" + name + ">"));
  }

  /**
   * A URI is hashed exactly as written, so one that a line break or a stray mark got into is
   * refused.
   */
  String uri(String name) throws MikeySakkeException {
    String text = text(name);
    if (text.length() > MAX_URI_LENGTH || !text.equals(Text.printable(text))) {
      throw malformed("<" + name + "> is not a URI: " + Text.quote(text));
    }
    return text;
  }

  long number(String name, long least, long most) throws MikeySakkeException {
    String text = text(name);
    long value = text.matches("\\+?[0-9]{1,18}") ? Long.parseLong(text) : -1;
    if (value < least || value > most) {
      throw malformed(
          "<" + name + "> is " + Text.quote(text) + ", not a number from " + least + " to " + most);
    }
    return value;
  }

  /** An absent flag is false. */
  boolean flag(String name) throws MikeySakkeException {
    return flag(name, Xml.text(element, name).orElse("false"));
  }

  boolean attributeFlag(String name) throws MikeySakkeException {
    return element.hasAttribute(name) && flag(name, element.getAttribute(name).strip());
  }

  private static boolean flag(String name, String text) throws MikeySakkeException {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "1" -> true;
      case "false", "0" -> false;
      default -> throw malformed(name + " is " + Text.quote(text) + ", not true or false");
    };
  }

  Optional<Instant> time(String name) throws MikeySakkeException {
    Optional<String> text = optional(name);
    return text.isEmpty() ? Optional.empty() : Optional.of(decode(name, text.get(), Text::instant));
  }

  /** Hex in either case, perhaps wrapped. It may be a private key, so no error repeats it. */
  <T> T hex(String name, Decoder<byte[], T> decoder) throws MikeySakkeException {
    String digits = text(name).replaceAll("[\\s\\h]", "");
    if (digits.length() % 2 != 0 || !digits.chars().allMatch(HexFormat::isHexDigit)) {
      throw malformed("<" + name + "> is not an even number of hex digits");
    }
    return decode(name, HexFormat.of().parseHex(digits), decoder);
  }

  /** Decodes, and names the field if that fails. */
  static <F, T> T decode(String name, F content, Decoder<F, T> decoder) throws MikeySakkeException {
    try {
      return decoder.decode(content);
    } catch (MikeySakkeException e) {
      throw new MikeySakkeException(e.defect(), "<" + name + ">: " + e.getMessage());
    }
  }

  static MikeySakkeException malformed(String detail) {
    return new MikeySakkeException(Defect.MALFORMED, detail);
  }
}
