package org.segy.gateway.inspect;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Text;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.mikey.Quirk;

/** What was found out about one message, in a form for programs and a form for people. */
final class Report {
  private static final JsonMapper JSON =
      JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private record Line(String label, String text) {}

  private record Problem(String reason, String detail) {
    String text() {
      return reason + ": " + detail;
    }
  }

  private final Map<String, @Nullable Object> fields = new LinkedHashMap<>();
  private final List<Line> lines = new ArrayList<>();
  private final Set<Quirk> quirks = EnumSet.noneOf(Quirk.class);
  private final Set<String> notes = new LinkedHashSet<>();
  private final Set<Problem> problems = new LinkedHashSet<>();

  Report() {
    // Scripts can rely on these even when the message could not be read.
    List.of("key_type", "csb_id", "rand", "signature_valid").forEach(name -> field(name, null));
  }

  static Report ofFault(RefusedException fault) {
    Report report = new Report();
    report.problem(fault.reason(), fault.getMessage());
    return report;
  }

  /** A fact that reads the same in both forms. */
  void fact(String name, String label, Object value) {
    field(name, value.toString());
    line(label, value.toString());
  }

  void field(String name, @Nullable Object value) {
    fields.put(name, value);
  }

  void line(String label, String text) {
    lines.add(new Line(label, text));
  }

  void needs(Quirk quirk) {
    quirks.add(quirk);
  }

  void note(String note) {
    notes.add(note);
  }

  void problem(Refusal reason, String detail) {
    problems.add(new Problem(reason.label(), detail));
  }

  void problem(MikeySakkeException fault) {
    problem(Refusal.of(fault.defect()), fault.getMessage());
  }

  /** A sound message has none. */
  Optional<String> firstProblem() {
    return problems.stream().findFirst().map(Problem::text);
  }

  void printJson(PrintWriter out) throws JsonProcessingException {
    Map<String, @Nullable Object> all = new LinkedHashMap<>(fields);
    all.put("quirks", quirks.stream().map(Quirk::label).toList());
    all.put("notes", notes);
    all.put("problems", problems);
    out.println(JSON.writeValueAsString(all));
  }

  void printText(PrintWriter out) {
    lines.forEach(line -> print(out, line.label, line.text));
    quirks.forEach(quirk -> print(out, "Needs quirk", quirk.label() + ": " + explain(quirk)));
    notes.forEach(note -> print(out, "Note", note));
    problems.forEach(problem -> print(out, "PROBLEM", problem.text()));
  }

  private static void print(PrintWriter out, String label, String text) {
    out.printf("%-15s %s%n", label, Text.printable(text));
  }

  private static String explain(Quirk quirk) {
    return switch (quirk) {
      case SHORT_SIGNED_RANGE -> "the signature leaves out the header of the SIGN payload";
      case UID_FORM -> "the KMS issues keys for the UID as text";
      case CLEAR_KEY_PARAMETERS -> "the key parameters are not encrypted";
      case STRIPPED_ZEROS -> "the sender drops leading zeros in SAKKE";
      case PERIOD_SKEW -> "the keys are of another period than the timestamp's";
      case PRF_ZERO -> "only if this sender uses HMAC-SHA-256 although it names PRF 0";
    };
  }
}
