package org.segy.kms.remote;

import java.net.ProtocolException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.segy.kms.certificate.CertificateXml;
import org.segy.kms.holder.AuditSeal;
import org.segy.kms.holder.Ceremony;
import org.segy.kms.holder.Generation;
import org.segy.kms.holder.Provisioner.Credential;
import org.segy.kms.holder.Provisioner.Renewal;
import org.segy.kms.holder.RecordContext;
import org.segy.kms.holder.StandIn;
import org.segy.mikeysakke.MikeySakkeException;
import org.segy.mikeysakke.Secret;
import org.segy.mikeysakke.keys.UidForm;

/** The values that take several fields, each with its writer beside its reader. */
final class Values {
  private Values() {}

  /** Takes one value from a frame. */
  interface Decoder<T> {
    T take(Frame frame) throws ProtocolException;
  }

  /** A list runs to the end of its frame. */
  static <T> List<T> list(Frame frame, Decoder<T> item) throws ProtocolException {
    List<T> items = new ArrayList<>();
    while (frame.hasMore()) {
      items.add(item.take(frame));
    }
    return List.copyOf(items);
  }

  static Frame put(Frame frame, StandIn who) {
    return frame.put(who.uri()).put(who.generation()).put(who.keyPeriodNo()).put(who.form().name());
  }

  static Frame put(Frame frame, RecordContext context) {
    return frame.put(context.kind()).put(context.name());
  }

  static Frame put(Frame frame, AuditSeal seal) {
    return frame
        .put(seal.serial())
        .put(seal.number())
        .put(seal.link())
        .put(seal.time())
        .put(seal.tag());
  }

  static void put(Frame frame, Generation generation) {
    frame.put(generation.number());
    frame.put(CertificateXml.write(generation.certificate(), CertificateXml.Role.ROOT));
  }

  static void put(Frame frame, Ceremony ceremony) {
    frame.put(ceremony.id()).put(ceremony.time()).put(ceremony.name()).put(ceremony.facts().size());
    ceremony.facts().forEach((fact, value) -> frame.put(fact).put(value));
  }

  static void put(Frame frame, Credential credential) {
    frame.put(credential.keys()).put(credential.signingKey());
    credential
        .renewal()
        .ifPresentOrElse(
            next -> frame.put(next.keys()).put(next.transportKey()).put(next.integrityKey()),
            () -> frame.put(0));
  }

  static StandIn standIn(Frame frame) throws ProtocolException {
    return new StandIn(
        frame.text(), frame.integer(), frame.number(), frame.constant(UidForm.class));
  }

  static RecordContext context(Frame frame) throws ProtocolException {
    return new RecordContext(frame.text(), frame.text());
  }

  static AuditSeal seal(Frame frame) throws ProtocolException {
    return new AuditSeal(frame.number(), frame.number(), frame.text(), frame.time(), frame.text());
  }

  static Generation generation(Frame frame) throws ProtocolException {
    try {
      return new Generation(frame.integer(), CertificateXml.read(frame.octets()).get(0));
    } catch (MikeySakkeException e) {
      throw new ProtocolException("its certificate is unreadable: " + e.getMessage());
    }
  }

  static Ceremony ceremony(Frame frame) throws ProtocolException {
    String id = frame.text();
    Instant time = frame.time();
    String name = frame.text();
    Map<String, String> facts = new HashMap<>();
    for (int left = frame.integer(); left > 0; left--) {
      facts.put(frame.text(), frame.text());
    }
    return new Ceremony(id, time, name, facts);
  }

  static Credential credential(Frame frame) throws ProtocolException {
    int keys = frame.integer();
    Secret signingKey = frame.secret();
    int next = frame.integer();
    return new Credential(
        keys,
        signingKey,
        next == 0 ? Optional.empty() : Optional.of(new Renewal(next, frame.text(), frame.text())));
  }
}
