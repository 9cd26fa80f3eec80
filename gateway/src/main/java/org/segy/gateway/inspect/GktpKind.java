package org.segy.gateway.inspect;

import java.util.ArrayList;
import java.util.List;
import org.segy.gateway.groups.documents.Gktp;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Xml;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.mikey.IMessage;

/** A GKTP document (TS 24.481 7.7), a part of one, or an xcap-diff with one: each key in turn. */
final class GktpKind implements Kind {
  private static final String ROOTS = "group|list-service|xcap-diff|(GMK-|MKFC-)?GKTPs";

  @Override
  public List<Report> inspect(byte[] input, Evidence evidence) {
    if (!GktpDocument.isXml(input)) {
      return List.of();
    }
    try {
      return Xml.parse(input).getLocalName().matches(ROOTS)
          ? reports(GktpDocument.read(input), evidence)
          : List.of();
    } catch (MikeySakkeException e) {
      return List.of(Report.ofFault(new RefusedException(e)));
    } catch (RefusedException e) {
      return List.of(Report.ofFault(e));
    }
  }

  private static List<Report> reports(GktpDocument document, Evidence evidence) {
    List<Report> reports = new ArrayList<>();
    for (Gktp gktp : document.gktps()) {
      Report report = evidence.inspectKeyMessage(gktp.message());
      report.fact("gktp", "Element", gktp.place());
      document.group().ifPresent(group -> report.fact("document_group", "Document of", group));
      gktp.activation()
          .ifPresent(time -> report.fact("activation_attribute", "activationtime", time));
      checkPlace(gktp, report);
      reports.add(report);
    }
    document.faults().forEach(fault -> reports.add(Report.ofFault(fault)));
    return reports.isEmpty()
        ? List.of(
            Report.ofFault(new RefusedException(Refusal.KEY_MISSING, "<GKTPs> holds no <GKTP>")))
        : reports;
  }

  private static void checkPlace(Gktp gktp, Report report) {
    try {
      KeyType type = IMessage.parse(gktp.message()).keyType();
      if (type != gktp.type()) {
        report.problem(Refusal.MALFORMED, "a " + type + " is among the " + gktp.type() + "-GKTPs");
      }
    } catch (MikeySakkeException e) {
      report.problem(e);
    }
  }
}
