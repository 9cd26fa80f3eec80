package org.segy.gateway.signalling;

import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.MikeySakkeException;
import org.w3c.dom.Element;

/**
 * An mcptt-info or mcdata-info body (TS 24.379 F.1, TS 24.282 D.1): who asks for what, and of whom.
 * Elements that are not a {@link Field} are dropped, so that none crosses the gateway unexamined.
 */
public final class McInfo {
  public static final McInfo EMPTY = new McInfo(new EnumMap<>(Field.class));

  private static final int MAX_VALUE = 8192;

  /** In the order of the schemas. A name that starts with a dash follows the service's own. */
  public enum Field {
    ACCESS_TOKEN("-access-token", Form.STRING),
    /** {@code session-type}, or in MCData {@code request-type}. */
    TYPE("", Form.PLAIN),
    REQUEST_URI("-request-uri", Form.URI),
    CALLING_USER("-calling-user-id", Form.URI),
    CALLED_PARTY("-called-party-id", Form.URI),
    CALLING_GROUP("-calling-group-id", Form.URI),
    REQUIRED("required", Form.BOOLEAN),
    EMERGENCY("emergency-ind", Form.BOOLEAN),
    ALERT("alert-ind", Form.BOOLEAN),
    IMMINENT_PERIL("imminentperil-ind", Form.BOOLEAN),
    BROADCAST("broadcast-ind", Form.PLAIN),
    ORGANISATION("mc-org", Form.PLAIN),
    FLOOR_STATE("floor-state", Form.PLAIN),
    ASSOCIATED_GROUP("associated-group-id", Form.URI),
    ORIGINATED_BY("originated-by", Form.URI),
    CLIENT_ID("-client-id", Form.STRING),
    ALERT_RECEIVED("alert-ind-rcvd", Form.BOOLEAN),
    CONTROLLER_PSI("-controller-psi", Form.URI),
    RELEASE_REASON("release-reason", Form.EXTENSION);

    private final String name;
    private final Form form;

    Field(String name, Form form) {
      this.name = name;
      this.form = form;
    }

    private String element(McService service) {
      if (this == TYPE) {
        return service.typeElement();
      }
      return name.startsWith("-") ? service.prefix() + name : name;
    }
  }

  private enum Form {
    PLAIN(""),
    EXTENSION(""),
    URI("URI"),
    STRING("String"),
    BOOLEAN("Boolean");

    private final String wrapper;

    Form(String wrapper) {
      this.wrapper = wrapper;
    }
  }

  private final Map<Field, String> values;

  private McInfo(Map<Field, String> values) {
    this.values = Collections.unmodifiableMap(values);
  }

  /** The info body among the parts of a message, or {@link #EMPTY} if there is none. */
  public static McInfo find(List<Body> parts, McService service) throws RefusedException {
    Optional<Body> part = Multipart.find(parts, service.infoType());
    try {
      return part.isEmpty() ? EMPTY : read(Xml.parse(part.get().octets()), service);
    } catch (MikeySakkeException e) {
      throw new RefusedException(e);
    }
  }

  private static McInfo read(Element root, McService service)
      throws MikeySakkeException, RefusedException {
    if (!root.getLocalName().equals(service.prefix() + "info")) {
      throw new RefusedException(
          Refusal.MALFORMED, "the root of the info body is not <" + service.prefix() + "info>");
    }
    Map<Field, String> values = new EnumMap<>(Field.class);
    Element params = Xml.child(root, service.prefix() + "-Params").orElse(root);
    Element extensions = Xml.child(params, "anyExt").orElse(params);
    for (Field field : Field.values()) {
      Optional<Element> element =
          Xml.child(field.form == Form.EXTENSION ? extensions : params, field.element(service));
      String value = element.isEmpty() ? "" : value(element.get());
      if (!value.isEmpty()) {
        values.put(field, value);
      }
    }
    return new McInfo(values);
  }

  /** Some stacks leave out the wrapper element. */
  private static String value(Element element) throws RefusedException {
    if (XmlEncryption.isEncrypted(element)) {
      throw XmlEncryption.noKey("<" + element.getLocalName() + ">");
    }
    List<Element> wrappers = Xml.children(element);
    String value = (wrappers.isEmpty() ? element : wrappers.get(0)).getTextContent().strip();
    // XML 1.1 allows characters that could not be written out again as XML 1.0.
    if (value.length() > MAX_VALUE
        || value.chars().anyMatch(c -> c < ' ' && c != '\t' && c != '\n')) {
      throw new RefusedException(
          Refusal.MALFORMED,
          "<" + element.getLocalName() + "> is too long, or holds control characters");
    }
    return value;
  }

  public Optional<String> get(Field field) {
    return Optional.ofNullable(values.get(field));
  }

  public boolean isTrue(Field field) {
    return get(field)
        .filter(value -> value.equalsIgnoreCase("true") || value.equals("1"))
        .isPresent();
  }

  public boolean isEmpty() {
    return values.isEmpty();
  }

  public McInfo with(Field field, String value) {
    return with(new McInfo(Map.of(field, value)));
  }

  /** These fields, and those of another in preference to them. */
  public McInfo with(McInfo other) {
    Map<Field, String> joined = new EnumMap<>(Field.class);
    joined.putAll(values);
    joined.putAll(other.values);
    return new McInfo(joined);
  }

  public McInfo only(Field... fields) {
    Map<Field, String> kept = new EnumMap<>(Field.class);
    for (Field field : fields) {
      get(field).ifPresent(value -> kept.put(field, value));
    }
    return new McInfo(kept);
  }

  public Body toBody(McService service) {
    String prefix = service.prefix();
    Element root = Xml.newRoot("urn:3gpp:ns:" + prefix + "Info:1.0", prefix + "info");
    Element params = Xml.append(root, prefix + "-Params");
    values.forEach(
        (field, value) -> {
          Element parent = field.form == Form.EXTENSION ? Xml.append(params, "anyExt") : params;
          Element element = Xml.append(parent, field.element(service));
          if (field.form.wrapper.isEmpty()) {
            element.setTextContent(value);
          } else {
            element.setAttribute("type", "Normal");
            Xml.appendText(element, prefix + field.form.wrapper, value);
          }
        });
    return Body.of(service.infoType(), Xml.write(root));
  }

  /** Leaves out the values, one of which is a bearer token. */
  @Override
  public String toString() {
    return "McInfo" + values.keySet();
  }
}
