package org.segy.gateway.inspect;

import java.time.Instant;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import org.segy.mikeysakke.keys.KeyType;
import org.segy.mikeysakke.keys.KmsUser;
import org.segy.mikeysakke.mikey.IMessage;
import org.segy.mikeysakke.mikey.KeyParameters;
import org.segy.mikeysakke.mikey.OpenedMessage;
import org.segy.mikeysakke.mikey.Party;

/** Puts the content of a message into a report. It judges nothing. */
final class Description {
  private static final HexFormat HEX = HexFormat.of();

  private Description() {}

  static void envelope(Report report, IMessage message) {
    report.fact("key_type", "Key type", message.keyType());
    report.fact("csb_id", "CSB ID", message.csbId());
    report.fact("rand", "RAND", HEX.formatHex(message.rand()));
    report.fact("time", "Time", message.time());
    report.field("cs_id_map", label(message.csIdMap()));
    report.field("cs_ids", message.csIds());
    String csIds = message.csIds().isEmpty() ? "" : ", CS IDs " + message.csIds();
    report.line("CS ID map", label(message.csIdMap()) + csIds);
    report.field("has_key_parameters", message.hasKeyParameters());
    report.field("has_sakke_to_self", message.sakkeToSelf().isPresent());
    if (message.hasKeyParameters()) {
      report.line("Extension", "key parameters");
    }
    message.sakkeToSelf().ifPresent(data -> report.line("Extension", "SAKKE-to-self"));
    message.otherExtensions().forEach(type -> report.note("skipped extension type " + type));
    if (message.keyType() == KeyType.GMK && !message.hasKeyParameters()) {
      report.note("a GMK should have key parameters, and this one has none");
    }
  }

  /** The user is whoever a key set shows a hidden party to be. */
  static void party(Report report, String role, Party party, String kms, Optional<KmsUser> user) {
    Optional<String> uri = party.clearUri().or(() -> user.map(KmsUser::uri));
    Optional<String> uid =
        party instanceof Party.Hidden hidden
            ? Optional.of(hidden.uid().toString())
            : Optional.empty();
    String name = role.toLowerCase(Locale.ROOT);
    report.field(name + "_uri", uri.orElse(null));
    report.field(name + "_uid", uid.orElse(null));
    report.field(name + "_kms", kms);
    report.line(role, uri.orElse("unknown") + (uid.isPresent() ? " (hidden)" : ""));
    uid.ifPresent(hex -> report.line("  UID", hex));
    report.line("  KMS", kms);
  }

  static void content(Report report, OpenedMessage opened, boolean showKey) {
    report.fact("key_id", "Key ID", opened.key().id());
    if (showKey) {
      report.fact("key", "Key", opened.key().key().expose(HEX::formatHex));
    } else {
      report.line("Key", "opened; --show-key prints it");
    }
    report.field("status", opened.parameters().map(KeyParameters::status).orElse(null));
    opened.parameters().ifPresent(parameters -> parameters(report, parameters));
  }

  private static void parameters(Report report, KeyParameters parameters) {
    report.field("revoked", !parameters.usable());
    report.field("security_gateway", parameters.sharedWithGateway());
    String use = parameters.usable() ? "usable" : "revoked";
    String gateway = parameters.sharedWithGateway() ? "shared" : "not marked as shared";
    report.line(
        "Status", parameters.status() + ": " + use + ", " + gateway + " with a security gateway");
    time(report, "activation_time", "Activation", parameters.activation(), "at once");
    time(report, "expiry_time", "Expiry", parameters.expiry(), "never");
    report.field("text", parameters.text());
    if (!parameters.text().isEmpty()) {
      report.line("Text", parameters.text());
    }
    report.field("groups", parameters.groups());
    parameters.groups().forEach(group -> report.line("Group", group));
  }

  private static void time(
      Report report, String name, String label, Optional<Instant> time, String ifAbsent) {
    report.field(name, time.map(Instant::toString).orElse(null));
    report.line(label, time.map(Instant::toString).orElse(ifAbsent));
  }

  /** A constant as the configuration writes it. */
  static String label(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
