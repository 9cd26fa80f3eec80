package org.segy.gateway.inspect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.segy.kms.text.Text.quote;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.segy.gateway.mcdata.wire.DataPayload;
import org.segy.gateway.mcdata.wire.Information;
import org.segy.gateway.mcdata.wire.MessageType;
import org.segy.gateway.mcdata.wire.Payload;
import org.segy.gateway.mcdata.wire.Signalling;
import org.segy.gateway.policy.Refusal;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.certificate.KmsCertificate;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.keys.KmsDomain;
import org.segy.mikeysakke.keys.UidForm;
import org.segy.mikeysakke.mikey.AuthenticatedMonp;
import org.segy.mikeysakke.mikey.AuthenticatedPayload;
import org.segy.mikeysakke.mikey.Ear;
import org.segy.mikeysakke.mikey.ProtectedPayload;

/** Explains an MCData message a layer at a time, as far as the certificates and the key allow. */
final class PayloadInspection {
  private static final HexFormat HEX = HexFormat.of();
  private static final int MAX_LAYERS = 8;
  private static final int SHOWN_OCTETS = 64;

  private final Kind.Evidence evidence;
  private final Report report = new Report();
  private final List<Report> reports = new ArrayList<>(List.of(report));
  private final List<String> layers = new ArrayList<>();
  private Optional<AuthenticatedPayload> signature = Optional.empty();
  private Optional<ProtectedPayload.Header> protection = Optional.empty();

  private PayloadInspection(Kind.Evidence evidence) {
    this.evidence = evidence;
  }

  /** Its own report, and then one for each attached I_MESSAGE. */
  static List<Report> of(byte[] octets, Kind.Evidence evidence) {
    PayloadInspection inspection = new PayloadInspection(evidence);
    try {
      inspection.explain(octets);
    } catch (MikeySakkeException e) {
      inspection.report.problem(e);
    } catch (RefusedException e) {
      inspection.report.problem(e.reason(), e.getMessage());
    }
    inspection.report.field("layers", inspection.layers);
    return inspection.reports;
  }

  private void explain(byte[] octets) throws MikeySakkeException, RefusedException {
    Optional<AuthenticatedMonp> monp =
        layers.isEmpty() ? AuthenticatedMonp.find(octets) : Optional.empty();
    Optional<byte[]> framed = monp.isPresent() ? Optional.empty() : DataPayload.unframe(octets);
    if (layers.size() == MAX_LAYERS) {
      report.problem(Refusal.BAD_PAYLOAD, "it has too many layers");
    } else if (monp.isPresent()) {
      layer("authenticated MONP message");
      report.fact("monp_message", "MONP message", shown(monp.get().message()));
      report.note("the EAR's signature does not cover the MONP message");
      explain(monp.get().signedEar());
    } else if (framed.isPresent()) {
      layer("DATA PAYLOAD as a frame");
      explain(framed.get());
    } else if (AuthenticatedPayload.isOne(octets)) {
      authenticated(AuthenticatedPayload.parse(octets));
    } else if (MessageType.isProtected(octets) && ear(octets).isEmpty()) {
      protectedPayload(ProtectedPayload.readings(octets));
    } else {
      content(octets);
    }
  }

  private void layer(String name) {
    layers.add(name);
    report.line("Layer " + layers.size(), name);
  }

  private void authenticated(AuthenticatedPayload payload)
      throws MikeySakkeException, RefusedException {
    layer("authenticated payload");
    signature = Optional.of(payload);
    report.fact("signer_uid", "Signing UID", payload.signer());
    report.fact("signer_kms", "Signing KMS", payload.signerKms());
    if (evidence.certificates().isEmpty()) {
      report.line("Signature", "not checked: give the certificate of the signer's KMS with --cert");
    } else {
      boolean valid = issuers(payload).anyMatch(kms -> verifies(payload, kms));
      report.field("signature_valid", valid);
      report.line("Signature", valid ? "valid" : "INVALID");
      if (issuers(payload).findAny().isEmpty()) {
        report.problem(
            Refusal.UNTRUSTED_KMS,
            "no certificate was given for the signer's KMS, " + quote(payload.signerKms()));
      } else if (!valid) {
        report.problem(
            Refusal.BAD_PAYLOAD_SIGNATURE,
            "the payload was changed, or its signer's keys are not from the KMS of this certificate");
      }
    }
    explain(payload.original());
  }

  private Stream<KmsDomain> issuers(AuthenticatedPayload payload) {
    return evidence.certificates().stream()
        .map(KmsCertificate::domain)
        .filter(kms -> kms.uri().equals(payload.signerKms()));
  }

  private static boolean verifies(AuthenticatedPayload payload, KmsDomain kms) {
    return Arrays.stream(UidForm.values())
        .anyMatch(form -> payload.verifies(kms.authenticationKey(), form));
  }

  /** Where the message names its sender, the signing UID must be that sender's. */
  private void checkSigner(String sender, Instant time) {
    List<KmsDomain> issuers = signature.stream().flatMap(this::issuers).toList();
    boolean fits =
        issuers.stream()
            .anyMatch(
                kms ->
                    kms.period().numbersAround(time, 1).stream()
                        .anyMatch(
                            period ->
                                kms.uid(sender, period).equals(signature.orElseThrow().signer())));
    if (!issuers.isEmpty() && !fits) {
      report.problem(Refusal.WRONG_SIGNER, "the signing UID is not that of " + quote(sender));
    }
  }

  private void protectedPayload(List<ProtectedPayload> readings)
      throws MikeySakkeException, RefusedException {
    layer("protected payload");
    ProtectedPayload payload =
        readings.stream()
            .filter(reading -> open(reading).isPresent())
            .findFirst()
            .orElse(readings.get(0));
    ProtectedPayload.Header header = payload.header();
    protection = Optional.of(header);
    report.fact("protected_type", "Message type", HEX.toHexDigits((byte) header.messageType()));
    report.fact("protected_time", "Protected at", header.time());
    report.fact("payload_id", "Payload ID", HEX.toHexDigits(header.payloadId()));
    report.fact("sequence", "Sequence", header.sequence());
    report.fact("algorithm", "Algorithm", payload.algorithm());
    report.fact("key_id", "DPPK-ID", payload.dppkId());
    report.fact("key_type", "Key type", payload.dppkId().type());
    if (payload.form().signallingAlgorithm()) {
      report.note("it has the optional signalling algorithm octet");
    }
    payload.keyMessage().map(evidence::inspectKeyMessage).ifPresent(reports::add);
    if (evidence.payloadKey().isEmpty()) {
      report.line(
          "Plaintext",
          payload.plaintextOctets() + " octets, not opened: give the key with --payload-key");
      return;
    }
    Optional<byte[]> plaintext = open(payload);
    report.field("tag_valid", plaintext.isPresent());
    if (plaintext.isEmpty()) {
      report.problem(
          Refusal.BAD_PAYLOAD, "the tag fails: the payload was changed, or this is not its key");
    } else if (header.sequence() == 0) {
      explain(plaintext.get());
    } else {
      partOfSeries(plaintext.get());
    }
  }

  private Optional<byte[]> open(ProtectedPayload payload) {
    try {
      return evidence.payloadKey().isPresent()
          ? Optional.of(payload.open(evidence.payloadKey().get()))
          : Optional.empty();
    } catch (MikeySakkeException e) {
      return Optional.empty();
    }
  }

  private void content(byte[] octets) throws RefusedException {
    int type =
        protection
            .map(ProtectedPayload.Header::messageType)
            .orElse(octets.length == 0 ? 0 : (int) octets[0]);
    Optional<Ear> ear = ear(octets);
    if (ear.isPresent()) {
      describe(ear.get());
    } else if (!MessageType.of(type).equals(Optional.of(MessageType.DATA_PAYLOAD))) {
      describe(Signalling.parse(octets));
    } else if (protection.isEmpty()) {
      describe(DataPayload.parse(octets));
    } else {
      DataPayload.fromPlaintext(octets, protection.get().payloadId() == 0)
          .ifPresentOrElse(this::describe, () -> partOfSeries(octets));
    }
  }

  /** An EAR has no assigned type, so it is known by its shape, and by being signed. */
  private Optional<Ear> ear(byte[] octets) {
    try {
      return signature.isPresent() && protection.isEmpty()
          ? Optional.of(Ear.parse(octets))
          : Optional.empty();
    } catch (MikeySakkeException e) {
      return Optional.empty();
    }
  }

  private void partOfSeries(byte[] octets) {
    report.fact("plaintext", "Plaintext", shown(octets));
    report.note("it is one part of a series, and cannot be read without the others");
  }

  private void describe(Ear ear) {
    layer("EAR");
    report.fact("ear_type", "Type", ear.type());
    report.fact("time", "Time", ear.time());
    report.fact("ear_id", "EAR ID", ear.id());
    report.fact("source", "Source", ear.source().uri());
    report.fact("source_role", "Source role", ear.source().role());
    report.fact("target", "Target", ear.target().uri());
    report.fact("target_role", "Target role", ear.target().role());
    ear.request()
        .ifPresent(
            request -> {
              report.fact("request_type", "Request type", request.type());
              request.id().ifPresent(id -> report.fact("request_id", "Request ID", id));
              request
                  .expiry()
                  .ifPresent(end -> report.fact("request_expiry", "Request expiry", end));
            });
    checkSigner(ear.source().uri(), ear.time());
  }

  private void describe(Signalling message) throws RefusedException {
    Signalling.Header header = message.header();
    layer(header.type().toString());
    if (header.type().isNotification()) {
      report.fact("disposition", "Disposition", header.dispositionInWords());
    }
    report.fact("time", "Time", header.time());
    report.fact("conversation_id", "Conversation", header.conversation());
    report.fact("message_id", "Message ID", header.message());
    Map<String, String> elements = new LinkedHashMap<>();
    for (Information element : Information.values()) {
      message.get(element).ifPresent(value -> elements.put(element.label(), shown(element, value)));
    }
    if (header.type() == MessageType.FD_SIGNALLING_PAYLOAD) {
      elements.put(Information.PAYLOAD.label(), message.fileUrl());
    }
    elements.forEach((name, value) -> report.line("Element", name + ": " + value));
    report.field("elements", elements);
    message.sender().ifPresent(sender -> checkSigner(sender, header.time()));
  }

  private void describe(DataPayload message) {
    layer(MessageType.DATA_PAYLOAD.toString());
    List<Map<String, String>> payloads = new ArrayList<>();
    for (Payload payload : message.payloads()) {
      String value = payload.text().orElseGet(() -> shown(payload.data()));
      payloads.add(Map.of(payload.contentTypeInWords(), value));
      report.line("Payload", payload.contentTypeInWords() + ": " + value);
    }
    report.field("payloads", payloads);
  }

  private static String shown(Information element, byte[] value) {
    return switch (element) {
      case SENDER, GROUP, RECIPIENT, METADATA -> new String(value, UTF_8);
      default -> shown(value);
    };
  }

  private static String shown(byte[] octets) {
    return octets.length <= SHOWN_OCTETS
        ? HEX.formatHex(octets)
        : HEX.formatHex(octets, 0, SHOWN_OCTETS) + "... (" + octets.length + " octets)";
  }
}
